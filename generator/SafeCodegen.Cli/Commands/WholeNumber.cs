using System.CommandLine.Parsing;
using System.Globalization;
using SafeCodegen.Cli.Output;

namespace SafeCodegen.Cli.Commands;

internal static class WholeNumber
{
    /// <summary>
    /// A parser for an option, which reads the same under every culture and names no .NET type when it fails.
    /// </summary>
    public static Func<ArgumentResult, long> AtLeast(long least) => argument =>
    {
        var text = argument.Tokens[0].Value;
        if (!long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var value) || value < least)
        {
            argument.AddError($"{((OptionResult)argument.Parent!).Option.Name}: "
                + $"'{text}' is not a whole number of at least {Figures.Whole(least)}.");
        }

        return value;
    };
}
