using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Cli.Upgrade;

/// <summary>A version 1 file rewritten as version 2, which was seen to give the same code.</summary>
internal sealed record SpecUpgrade(byte[] File, IReadOnlyList<SpecSetting> Written, CompileResult Result)
{
    /// <summary>Reporting contradictions is the one difference that is allowed, so both sides do it.</summary>
    public static CompileOptions Options { get; } = new() { ReportsContradictions = true };

    /// <param name="before">The file, compiled with <see cref="Options"/>.</param>
    public static SpecUpgrade Of(byte[] file, CompileResult before, Func<byte[], CompileResult> compile)
    {
        List<SpecSetting> settings = [.. VersionOneChoices.MadeByRule(before.Design!)];
        while (true)
        {
            var rewritten = SpecEditor.Write(file, settings) ?? throw Refusal(settings);
            var after = compile(rewritten);
            if (after.Design is not null && CodeOf(after).SequenceEqual(CodeOf(before)))
                return new(rewritten, settings, after);
            if (Missing(before.Design!, after.Design, settings) is not [_, ..] more) throw Refusal(settings);
            settings.AddRange(more);
        }
    }

    private static List<SpecSetting> Missing(
        ControllerDesign before, ControllerDesign? after, List<SpecSetting> written) =>
        after is null ? [] : [.. VersionOneChoices.DifferingFrom(before, after).Except(written)];

    private static IEnumerable<string> CodeOf(CompileResult result) =>
        result.Files.SelectMany(file => file.Text.Split('\n'))
            .Where(line => !line.TrimStart().StartsWith("//", StringComparison.Ordinal));

    private static ToolException Refusal(List<SpecSetting> settings) => new(ExitCode.Failed,
        "No rewrite was found that gives the same controller, so the file is as it was, and still builds. "
        + $"To upgrade it by hand, write these keys and compare the runs: {string.Join("; ", settings)}.");
}
