using System.Globalization;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Cli.Upgrade;

/// <summary>What the design of a version 1 spec chose, as keys of version 2.</summary>
internal static class VersionOneChoices
{
    /// <summary>Those that a rule of version 1 made.</summary>
    public static IEnumerable<SpecSetting> MadeByRule(ControllerDesign design)
    {
        var (given, choice) = (design.Spec.Controller, design.Choice);
        yield return new(null, null, "version", Number(SpecReader.LatestVersion));
        if (given.Outputs is { } outputs && outputs.Span == design.Spec.Scenario?.Track.Span)
            yield return Controller("outputs", List(outputs.Value.Select(output => output.Name)));
        if (choice.IsGuarded && !design.IsGuarded) yield return Controller("guard", "false");
        if (choice.GuardIsUnasked && design.IsGuarded)
        {
            foreach (var setting in Tuning(design).Where(setting => setting.Key is "alpha" or "delta"))
                yield return setting;
        }

        if (!given.Implied.KeepsUnitAlphas || choice.KeepsPaperDefaults) yield break;
        foreach (var setting in ChainAlphas(design)) yield return setting;
    }

    /// <summary>
    /// The defaults that another design of the spec has otherwise, as a search that starts elsewhere may.
    /// </summary>
    public static IEnumerable<SpecSetting> DifferingFrom(ControllerDesign design, ControllerDesign other) =>
        ChainAlphas(design).Except(ChainAlphas(other)).Concat(Tuning(design).Except(Tuning(other)));

    /// <summary>Of the settings that were left to their defaults.</summary>
    private static IEnumerable<SpecSetting> Tuning(ControllerDesign design)
    {
        if (design.Law is not MracDesign { Settings: var settings }) yield break;
        var given = design.Spec.Controller;
        if (given.Alpha is null) yield return Controller("alpha", Number(settings.Alpha));
        if (given.Delta is null) yield return Controller("delta", Number(settings.Delta));
        if (given.Softmin is null) yield return Controller("softmin", Number(settings.Softmin));
        if (given.Relax is not null) yield break;
        yield return Controller("relax",
            settings.Relax is { } band ? $"{{inner: {Number(band.Inner)}, outer: {Number(band.Outer)}}}" : "none");
    }

    private static IEnumerable<SpecSetting> ChainAlphas(ControllerDesign design) =>
        design.Chains.Where(chain => chain.RelativeDegree > 1).Select(chain => AlphaOf(chain, design.Spec))
            .OfType<SpecSetting>().Distinct();

    private static SpecSetting? AlphaOf(Chain chain, Spec spec)
    {
        var owner = chain.Margin.Name.Split('.')[0];
        if (chain.Barrier is { } barrier)
            return barrier is { AlphaIsGiven: false, ClassK: null } ? Alpha("barriers", barrier.Alpha.Value) : null;
        var state = spec.States.First(state => state.Name == owner);
        return state is { AlphaIsGiven: false, ClassK: null } ? Alpha("states", state.Alpha.Value) : null;

        SpecSetting Alpha(string section, IReadOnlyList<Expr> values) =>
            new(section, owner, "alpha",
                values is [var one] ? Number(one.Value) : List(values.Select(value => Number(value.Value))));
    }

    private static SpecSetting Controller(string key, string value) => new("controller", null, key, value);

    private static string List(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    private static string Number(double value) => value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');
}
