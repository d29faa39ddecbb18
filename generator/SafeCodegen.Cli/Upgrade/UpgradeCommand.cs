using System.CommandLine;
using System.Text.Json.Nodes;
using SafeCodegen.Cli.Commands;
using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Cli.Upgrade;

internal sealed class UpgradeCommand(Terminal terminal)
    : SpecCommand("upgrade", "Rewrite a version 1 spec as version 2, with the same inputs", terminal)
{
    protected override ExitCode Run(ParseResult call, string path, bool asJson)
    {
        var file = SpecFile.Read(path);
        var before = SpecFile.Checked(path, SpecFile.Compile(file, SpecUpgrade.Options, path), Terminal);
        if (SpecReader.VersionOf(SpecText.Decode(file)) == SpecReader.LatestVersion)
        {
            if (asJson) Terminal.Json(Json([], startsReporting: false));
            else Terminal.Out.WriteLine($"{path} is version 2 already.");
            return ExitCode.Fine;
        }

        var upgrade = SpecUpgrade.Of(file, before, bytes => SpecFile.Compile(bytes, SpecUpgrade.Options, path));
        Save(path, file, upgrade.File);

        var known = before.Diagnostics.Select(found => (found.Rule, found.Message)).ToHashSet();
        var warnings = upgrade.Result.Diagnostics
            .Where(found => found.Rule.Severity == Severity.Warning && !known.Contains((found.Rule, found.Message)))
            .ToList();
        warnings.ForEach(warning => Terminal.Error.WriteLine(warning.Format(path)));

        var startsReporting = before.Design is { IsGuarded: true, Choice.GuardIsUnasked: true };
        if (asJson) Terminal.Json(Json(upgrade.Written, startsReporting));
        else Describe(path, upgrade.Written, startsReporting, warnings.Count);
        return ExitCode.Fine;
    }

    private static void Save(string path, byte[] read, byte[] rewritten)
    {
        if (!SpecFile.Read(path).AsSpan().SequenceEqual(read))
            throw ToolException.WrongCall($"'{path}' changed during the upgrade, and was left as it is.");
        WholeFile.Replace(path, rewritten);
    }

    private static JsonObject Json(IReadOnlyList<SpecSetting> written, bool startsReporting) => new()
    {
        ["version"] = SpecReader.LatestVersion,
        ["written"] = new JsonArray([.. written.Select(setting => (JsonNode)setting.ToString())]),
        ["starts_reporting_contradictions"] = startsReporting,
    };

    private void Describe(string path, IReadOnlyList<SpecSetting> written, bool startsReporting, int newWarnings)
    {
        Terminal.Out.WriteLine($"Upgraded {path}, which gives the same inputs as before. Written:");
        foreach (var setting in written) Terminal.Out.WriteLine($"  {setting}");
        if (startsReporting)
        {
            Terminal.Paragraph("The guard will now report contradictions: a step whose measurement no plant of the "
                + "spec explains returns AssumptionBroken. If your sensors are noisy, declare each state's 'error'.");
        }

        if (newWarnings > 0)
        {
            Terminal.Paragraph($"The build will now give {Figures.Count(newWarnings, "warning")}, shown above, "
                + "where version 1 gave a note.");
        }
    }
}
