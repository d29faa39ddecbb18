using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>The first stage: text → <see cref="Spec"/>.</summary>
public sealed class SpecReader
{
    public const int LatestVersion = 2;

    private readonly Scope _scope;
    private readonly Fields _spec;

    private SpecReader(Node root, Reporter reporter) =>
        (_scope, _spec) = (new(new(), reporter), new(root, KeySet.Spec, reporter));

    private Reporter Reporter => _scope.Reporter;

    /// <summary>
    /// Gives a spec even after errors, as long as the states, the inputs and the plant are sound, so that one run can
    /// report the design's errors too. What had an error is then left out, or replaced by a harmless stand-in.
    /// </summary>
    public static Spec? Read(string text, DiagnosticBag diagnostics, CancellationToken cancellation = default) =>
        Read(text, diagnostics, null, cancellation);

    /// <param name="files">Gives a file that the spec names.</param>
    public static Spec? Read(
        string text, DiagnosticBag diagnostics, Func<string, LinkedFile>? files,
        CancellationToken cancellation = default)
    {
        var reporter = new Reporter(diagnostics, cancellation);
        try
        {
            if (YamlLoader.Load(text, reporter) is not { } root) return null;
            var reader = new SpecReader(root, reporter);
            if (reader._spec["robot"] is null) return reader.Read(null);
            return RobotSection.Open(reader._spec, reader._scope, files, diagnostics) is { } robot
                ? reader.Read(robot)
                : null;
        }
        catch (ReadingStoppedException)
        {
            return null;
        }
    }

    /// <summary>The version of a text that reads without errors.</summary>
    public static int VersionOf(string text)
    {
        var reporter = new Reporter(new(), CancellationToken.None);
        var reader = new SpecReader(YamlLoader.Load(text, reporter)!, reporter);
        Definitions.Read(reader._spec, reader._scope);
        return reader.Version()!.Value;
    }

    private Spec? Read(RobotSection? section)
    {
        var matrices = section is not null || UsesEquations()
            ? null
            : new Fields(_spec["plant"], KeySet.Plant, Reporter);
        var names = Declare(matrices, hasRobot: section is not null);
        var lets = Definitions.Read(_spec, _scope);
        if (Version() is not { } version) return null;

        var name = Name(_spec.Required("name", "Robot"), mayHaveDots: false);
        var space = Name(_spec["namespace"], mayHaveDots: true);
        var sampleTime = _scope.PositiveNumber(_spec.Required("sample_time", "0.01"), "'sample_time'");
        var timing = TimingSection.Read(_spec, sampleTime?.Value, _scope);
        var robot = section is null ? null : Within("robot", section.Read);
        if (section is not null && robot is null) return null;

        var states = section?.Plant.StateSpecs
            ?? Within("states", () => names.States.Select(state => Variables.State(state, _scope)).ToList());
        var inputs = section?.Plant.InputSpecs
            ?? Within("inputs", () => names.Inputs.Select(input => Variables.Input(input, _scope)).ToList());
        var parameters = Within("parameters", () => Variables.Parameters(names.Parameters, _scope));
        var controller = Within("controller", () =>
            ControllerSection.Read(_spec["controller"], states, inputs.Count, _scope));
        var emit = new Fields(_spec["emit"], KeySet.Emit, Reporter);
        var extras = new EmitSpec(Asked(emit["fleet"]), Asked(emit["native"]));

        // Without the names of the states and the inputs, every line below would be an error.
        if (states.Count == 0 || inputs.Count == 0) return null;
        if (states.All(state => !state.IsMeasured))
            Reporter.Report(Rules.ValueNotAllowed, _spec["states"]!.Span, "At least one state must be measured.");
        var backup = _spec["backup"] is not { } plan ? null : Within("backup", () =>
            new BackupSection(_scope, sampleTime?.Value, timing).Read(plan, inputs));
        var barriers = Within("barriers", () =>
            new BarrierSection(_scope, states, inputs, parameters, hasBackup: backup is not null).Read(_spec));
        if (robot is null && _spec["plant"] is null && _spec["dynamics"] is null) return null;

        var plantKey = matrices is null ? "dynamics" : "plant";
        var reading = section?.Plant.Reading ?? Within(plantKey, () => matrices is null
            ? new EquationPlant(_scope, states, inputs).Read(_spec["dynamics"]!, names.Unknowns, names.Disturbances)
            : MatrixPlant.Read(matrices, names.Unknowns, states, inputs, _scope));
        var scenario = _spec["scenario"] is not { IsBlank: false } node ? null : Within("scenario", () =>
            new ScenarioSection(_scope, states, inputs, parameters, reading)
                .Read(node, sampleTime?.Value, robot is null
                    ? barriers.Tables
                    : RobotPlant.WithTables(barriers.Tables, robot)));
        if (reading.Plant is not { } plant) return null;

        var spec = new Spec(
            _scope.Graph, name ?? "Unnamed", space, sampleTime ?? new(0.01, _spec.Span), states, inputs, plant,
            parameters, lets, barriers.Barriers, controller, scenario, extras)
        {
            NameSpan = _spec["name"]?.Span ?? _spec.Span,
            Timing = timing,
            Backup = backup,
            CoupledLimits = barriers.CoupledLimits,
        };
        if (robot is not null)
            return spec with { Robot = robot, Barriers = section!.Plant.WithObstacles(spec.Barriers, robot) };
        if (!names.States.Concat(names.Inputs).All(variable => _scope.IsSound(variable.Name))) return null;
        if (Within(plantKey, () => new AffineSplit(spec, _scope).Split()) is not { } split) return null;

        spec = ImpliedGuard.Apply(spec with { Plant = split }, Reporter);
        return version == 1 ? VersionOne.Translate(spec, _spec["version"]?.Span ?? spec.NameSpan) : spec;
    }

    private DeclaredNames Declare(Fields? matrices, bool hasRobot)
    {
        if (hasRobot) return new([], [], Parameters(), [], []);
        var states = _spec.Required("states", "{x: [-1, 1], v: [-2, 2]}");
        var unknowns = matrices is null ? _spec["unknowns"] : matrices["theta"];
        var names = new DeclaredNames(
            Variables.Declare(_scope, states, SymbolRole.State, "states", SpecLimits.States),
            Variables.Declare(_scope, _spec.Required("inputs", "[force]"), SymbolRole.Input, "inputs",
                SpecLimits.Inputs),
            Parameters(),
            Variables.Declare(_scope, unknowns, SymbolRole.Unknown, "unknowns", SpecLimits.Unknowns),
            Variables.Declare(_scope, _spec["disturbances"], SymbolRole.Disturbance,
                "disturbances", SpecLimits.Disturbances));
        foreach (var element in matrices is null ? [] : names.Unknowns) _scope.KeepAsLabel(element.Name);
        return names;

        IReadOnlyList<DeclaredName> Parameters() =>
            Variables.Declare(_scope, _spec["parameters"], SymbolRole.Parameter, "parameters", SpecLimits.Parameters);
    }

    /// <summary>Null for one that cannot be read.</summary>
    private int? Version()
    {
        var version = _scope.Constant(_spec["version"]) ?? _scope.Graph.One;
        if (version.Value is 1 or LatestVersion) return (int)version.Value;
        Reporter.Report(Rules.ValueNotAllowed, _spec["version"]!.Span,
            $"This SafeCodegen reads versions 1 and {LatestVersion} of the format, not {version}. "
            + (version.Value > LatestVersion && version.Value % 1 == 0
                ? "Update it."
                : $"Write 'version: {LatestVersion}'."));
        return null;
    }

    private bool UsesEquations()
    {
        if (_spec["obstacles"] is not null)
            _spec.Missing("a 'robot' beside 'obstacles'. For other plants, write 'barriers'");
        if (_spec["plant"] is null && _spec["dynamics"] is null)
            _spec.Missing("the plant: its equations under 'dynamics', or its matrices under 'plant'");
        if (!_spec.Conflict("plant", "dynamics"))
        {
            _spec.Conflict("plant", "unknowns",
                "It belongs to 'dynamics'; with matrices, use 'theta' and 'lambda' inside 'plant'.");
            _spec.Conflict("plant", "disturbances",
                "Matrices have no place for them: write the plant as equations under 'dynamics'.");
        }

        return _spec["plant"] is null;
    }

    private string? Name(Node? node, bool mayHaveDots) =>
        Reporter.Text(node, "a name") is { } name
            && (mayHaveDots
                ? name.Text.Split('.')
                : [name.Text]).All(part => Identifier.Check(part, name.Span, Reporter))
            ? name.Text
            : null;

    private SourceSpan? Asked(Node? flag) => Reporter.Flag(flag) == true ? flag!.Span : null;

    /// <summary>Blames the section for a limit of the algebra that no single expression passed.</summary>
    private T Within<T>(string key, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (LimitExceededException limit)
        {
            throw Reporter.Stop(_spec[key]?.Span ?? _spec.Span, limit.Message);
        }
    }

    private sealed record DeclaredNames(
        IReadOnlyList<DeclaredName> States,
        IReadOnlyList<DeclaredName> Inputs,
        IReadOnlyList<DeclaredName> Parameters,
        IReadOnlyList<DeclaredName> Unknowns,
        IReadOnlyList<DeclaredName> Disturbances);
}
