using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using static SafeCodegen.Compiler.Backends.CSharpText;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Lays out <c>NameScenario</c>.</summary>
internal sealed class ScenarioClass(CodeWriter writer, ScenarioProgram scenario)
{
    private const string Simulation = "global::SafeCodegen.Simulation.";
    private const string List = "global::System.Collections.Generic.IReadOnlyList";

    public static string TypeName(ScenarioProgram scenario) => scenario.Name + "Scenario";

    public void Write()
    {
        var methods = new MethodSet(new([TypeName(scenario)]), scenario.Module.Procedures, scenario.Entries);
        writer.Line(
            $"/// <summary>The true plant of <c>{scenario.Name}</c> and its scenario, for simulation.</summary>");
        writer.Line($"public sealed partial class {TypeName(scenario)}");
        using var body =
            writer.Block($"    : {Simulation}ILoopScenario, {Simulation}IMarginModel, {Simulation}IPlantModel");
        new FieldWriter(writer, methods).WriteArrays(scenario.Module.Variables);
        WritePlant();
        WriteLoop(scenario.Loop);
        WriteOffsets("double", "Offsets", scenario.Offsets?.Offsets);
        WriteOffsets("Runtime::Interval", "OffsetBounds", scenario.Offsets?.Bounds);
        WriteOffsets("Runtime::Interval", "OffsetRates", scenario.Offsets?.Rates);
        WriteTask();
        methods.WriteMethods(writer);

        void WriteOffsets(string type, string name, Variable? array)
        {
            var value = array is null ? "default" : methods.Names.Of(array);
            writer.Blank();
            writer.Lines($"/// <inheritdoc/>\npublic System::Span<{type}> {name} => {value};");
        }
    }

    private static string Ends(Bounds range) => $"{Bound(range.Low)}, {Bound(range.High)}";

    private static string Pairs(IEnumerable<Bounds> ranges) =>
        Array("(double, double)", ranges.Select(range => $"({Ends(range)})"));

    private static string Indices(IEnumerable<int> values) => Array("int", values.Select(value => NumberText.Of(value)));

    private void WritePlant()
    {
        Property($"{List}<(double Low, double High)>", "StateRanges", Pairs(scenario.StateRanges));
        Property($"{List}<double>", "SensorErrors", Numbers(scenario.SensorErrors));
        Property($"{List}<(double Low, double High)>", "InputLimits", Pairs(scenario.InputLimits));
        Quantities("UnknownQuantity", "Unknowns",
            scenario.Unknowns.Select(each => (each.Name, each.Range, Literal(each.Truth))));
        Quantities("Disturbance", "Disturbances",
            scenario.Disturbances.Select(each => (each.Name, each.Range, Literal(each.HasPath))));
        Property("Runtime::IParameterSet?", "ThetaSet", scenario.ThetaSet is { } set ? FieldWriter.New(set) : "null");
        Property($"{List}<string>", "Links", Strings(scenario.Links));
        Property($"{List}<int>", "RowCounts", Indices(scenario.RowCounts));
        Property($"{List}<int>", "UnreachedStates", Indices(scenario.UnreachedStates));
        Property("bool", "HasSharpOperations", Literal(scenario.HasSharpOperations));
    }

    private void WriteLoop(ScenarioLoop loop)
    {
        var unmeasured = loop.Unmeasured.Select(each => $"({NumberText.Of(each.State)}, {Ends(each.Initial)})");
        var actuators = loop.Actuators.Select(each => $"({Literal(each.Initial)}, {Bound(each.Slew)})");
        var uncertain = loop.UncertainValues.Select(each =>
            $"\n        new({NumberText.Of(each.Table)}, {NumberText.Of(each.Rows)}, {Ends(each.Range)}, "
            + $"{Literal(each.Error)}, {Literal(each.Drift)}, {NumberText.Of(each.Rate)})");
        Property(Simulation + "ControlLoop", "ControlLoop", $$"""
            new()
            {
                Delay = ({{Ends(loop.Delay)}}),
                Jitter = {{Literal(loop.Jitter)}},
                Unmeasured = {{Array("(int, double, double)", unmeasured)}},
                Actuators = {{Array("(double, double)", actuators)}},
                CoupledLimits = {{Strings(loop.CoupledLimits)}},
                UnknownDrifts = {{Numbers(loop.UnknownDrifts)}},
                UncertainValues = {{Array(Simulation + "UncertainValue", uncertain).Replace(" \n", "\n")}},
            }
            """);
    }

    private void WriteTask()
    {
        Property("double", "Duration", Literal(scenario.Duration));
        Property($"{List}<double>", "Start", Numbers(scenario.Start));
        Property(Simulation + "ScenarioDrive", "Drive", $"{Simulation}ScenarioDrive.{scenario.Drive}");
        Property($"{List}<int>", "TrackedStates", Indices(scenario.TrackedStates));
        Property("int", "OutputCount", NumberText.Of(scenario.OutputCount));
        Property("int", "PathOrder", NumberText.Of(scenario.PathOrder));
    }

    private void Quantities(string type, string name, IEnumerable<(string Name, Bounds Range, string Last)> items)
    {
        var lines = items.Select(item =>
            $"\n    new(\"{item.Name}\", {Literal(item.Range.Low)}, {Literal(item.Range.High)}, {item.Last})");
        Property($"{List}<{Simulation}{type}>", name, Array(Simulation + type, lines).Replace(" \n", "\n"));
    }

    private void Property(string type, string name, string value)
    {
        writer.Blank();
        writer.Lines($"/// <inheritdoc/>\npublic {type} {name} {{ get; }} = {value};");
    }
}
