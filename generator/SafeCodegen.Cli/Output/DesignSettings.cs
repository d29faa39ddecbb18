using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Ebsf;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Output;

/// <summary>The settings that a design uses, for people.</summary>
internal static class DesignSettings
{
    public const string Title = "Settings (* is a default)";

    public static IEnumerable<(string Label, string Text)> Of(ControllerDesign design)
    {
        var given = design.Spec.Controller;
        yield return ("sample_time", Given(design.Spec.SampleTime.Value));
        if (design.Spec.Backup is { } backup)
        {
            foreach (var setting in OfBackup(backup, design.Spec)) yield return setting;
            yield break;
        }

        yield return ("method", Setting(Word(design.Choice.Method), given.Method));
        yield return ("guard", Setting(design.IsGuarded ? "true" : "false", given.Guard));
        if (design.Law is MracDesign law)
        {
            foreach (var setting in OfPaper(law, given)) yield return setting;
        }
        else if (design.Law.ConstraintRate is { } alpha)
        {
            yield return ("alpha", Setting(alpha, given.Alpha));
        }
    }

    private static IEnumerable<(string, string)> OfBackup(BackupSpec backup, Spec spec)
    {
        yield return ("horizon", Given(backup.Horizon.Value));
        var inputs = spec.Inputs.Zip(backup.Law, (input, law) => $"{input.Name} = {Short(law)}");
        yield return ("law", string.Join('\n', inputs));
        if (backup.SamplesPerUpdate > 1) yield return ("held for", Count(backup.SamplesPerUpdate, "sample"));
    }

    private static IEnumerable<(string, string)> OfPaper(MracDesign law, ControllerSpec given)
    {
        var settings = law.Settings;
        yield return ("combine", Setting(Word(law.Combine), given.Combine));
        yield return ("gamma", $"theta {Setting(settings.GammaTheta, given.GammaTheta)}, "
            + $"lambda {Setting(settings.GammaLambda, given.GammaLambda)}");
        yield return ("alpha", Setting(settings.Alpha, given.Alpha));
        if (law.Combine == Combination.Softmin) yield return ("softmin", Setting(settings.Softmin, given.Softmin));
        if (law.Smid is { } smid) yield return ("smid", $"risk {Given(smid.Risk)}, noise {Given(smid.Noise)}");
        if (law is SecondEstimateDesign second)
        {
            yield return ("gamma_safety", Setting(second.GammaSafety, given.GammaSafety));
            yield break;
        }

        yield return ("delta", Setting(settings.Delta, given.Delta));
        if (law.Combine == Combination.Softmin)
        {
            yield return ("relax", law.Band is { } band
                ? $"inner {Setting(band.Inner, given.Relax)}, outer {Setting(band.Outer, given.Relax)}"
                : "none");
        }

        if (law.Kappa is { } kappa) yield return ("kappa", Setting(kappa, given.Kappa));
        if (law is not EbsfDesign filter) yield break;
        yield return ("window", Short(filter.Window) + (given.Window is null ? " *" : ""));
        yield return ("sampling", Setting(Word(filter.Sampling), given.Sampling));
    }

    private static string Setting(double value, object? given) => Setting(NumberText.Rounded(value), given);

    private static string Setting(string value, object? given) => value + (given is null ? "*" : "");
}
