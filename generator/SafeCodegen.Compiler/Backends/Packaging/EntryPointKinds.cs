using System.Globalization;
using System.Text.RegularExpressions;

namespace SafeCodegen.Compiler.Backends;

/// <summary>
/// Sorts entry points by their signatures, so that a new one appears in each packaging without being named there.
/// </summary>
internal static class EntryPointKinds
{
    private const string GetterPrefix = "get_";

    private const string OfThePlan = "of the last plan's set, at even moments that end at the horizon.";

    public static IEnumerable<NativeArgument> Given(this NativeFunction function) =>
        function.Arguments.Where(argument => !argument.IsWritten);

    public static IEnumerable<NativeArgument> Written(this NativeFunction function) =>
        function.Arguments.Where(argument => argument.IsWritten);

    public static bool IsInteger(this NativeArgument argument) => argument.Length is null;

    /// <summary>Of an array whose length is fixed.</summary>
    public static int Count(this NativeArgument argument) => int.Parse(argument.Length!, CultureInfo.InvariantCulture);

    /// <summary>It takes nothing, and gives what the controller holds.</summary>
    public static bool IsGetter(this NativeFunction function) =>
        function.Name.StartsWith(GetterPrefix, StringComparison.Ordinal) && !function.Given().Any();

    /// <summary>What a getter gives: its own subject, or where it gives several things, the argument's name.</summary>
    public static string NameOf(this NativeFunction getter, NativeArgument? written = null) =>
        getter.Arguments.Length > 1 ? written!.Name : getter.Name.Substring(GetterPrefix.Length);

    /// <summary>The purpose of one of the things that a getter gives.</summary>
    public static string PurposeOf(this NativeFunction getter, NativeArgument written) =>
        getter.NameOf(written) switch
        {
            "theta" => "The current estimates of the unknowns.",
            "theta_low" => "The least that each unknown can still be.",
            "theta_high" => "The most that each unknown can still be.",
            "lambda" => "The current estimates of the inputs' gains.",
            "lambda_low" => "The least that each input's gain can still be.",
            "lambda_high" => "The most that each input's gain can still be.",
            "plan_low" => $"The lower corner {OfThePlan}",
            "plan_high" => $"The upper corner {OfThePlan}",
            _ => getter.Purpose(),
        };

    /// <summary>Its array is one state after another, which C gives no names.</summary>
    public static bool GivesRowsOfStates(this NativeFunction getter) =>
        getter.Name is "get_plan_low" or "get_plan_high";

    /// <summary>It tells the controller something, in arrays with names, and gives nothing back.</summary>
    public static bool IsCommand(this NativeFunction function) => function.Result == NativeResult.Nothing
        && function.Arguments.All(argument => argument is { IsWritten: false, Length: not null, Vector: not null });

    /// <summary>It answers yes or no for one of a list of names.</summary>
    public static bool IsQuestionByName(this NativeFunction function) => function.Result == NativeResult.Truth
        && function.Arguments is [{ Length: null, Vector: not null }];

    /// <summary>The summary, less what is true only of C.</summary>
    public static string Purpose(this NativeFunction function)
    {
        var text = Regex.Replace(function.Summary, @" Returns the status\.|, and 0 (where|if) not", "");
        text = Regex.Replace(Regex.Replace(text, "^Returns 1 (where|if)", "Whether"), "^(Copies out|Returns) ", "");
        return char.ToUpperInvariant(text[0]) + text.Substring(1);
    }
}
