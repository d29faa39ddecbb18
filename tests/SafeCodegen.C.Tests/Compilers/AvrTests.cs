using System.Text.RegularExpressions;

namespace SafeCodegen.C.Tests;

/// <summary>An 8-bit processor, with a 16-bit int and floats in software, gives the same bits as this one.</summary>
public class AvrTests
{
    [Fact]
    public void Swing_in_float_stays_proved_in_a_closed_loop()
    {
        var output = RunOnBoth([.. CBuild.Example("swing").Files(Precision.Single), Copied("swing_loop.c")]);
        Assert.Matches(@"^init=0 unsafe=0 modified=[1-9]\d+ crossings=0 nan=32 hash=\w+$", output);
    }

    [Fact]
    public void The_enclosures_of_the_elementary_functions_are_the_same()
    {
        var source = SharedLibrary.BehindRuntime(Precision.Single, "UNUSED", Copied("functions.c").Text);
        Assert.Matches(@"^known=[1-9]\d{3} hash=\w+$", RunOnBoth([
            ("functions.c", source.Replace("enum { UNUSED };", "#undef HUGE_VALF\n#define HUGE_VALF INFINITY"))]));
    }

    private static (string Name, string Text) Copied(string file) =>
        (file, File.ReadAllText(Repository.PathOf($"tests/embedding/avr/{file}")));

    private static string RunOnBoth((string Name, string Text)[] files)
    {
        using var folder = new Workspace();
        folder.Write([.. files, Copied("board.h")]);
        const string Flags = "-std=c99 -pedantic -Wall -Wextra -Werror -Os -ffp-contract=off *.c -lm";
        var expected = folder.Run($"gcc {Flags} && ./a.out").Trim();
        var printed = folder.Run(
            $"avr-gcc -mmcu=atmega1284p {Flags} && timeout 300 simavr -m atmega1284p -f 16000000 a.out");
        Assert.Equal(expected, Regex.Match(printed, @"(init|known)=.*hash=\w+").Value);
        return expected;
    }
}
