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
        using var body = writer.Block(
            $"public sealed partial class {TypeName(scenario)} : {Simulation}IDetailedScenario, {Simulation}IMarginModel");
        new FieldWriter(writer, methods).WriteArrays(scenario.Module.Variables);
        WritePlant();
        WriteTask();
        methods.WriteMethods(writer);
    }

    private static string Pairs(IEnumerable<Bounds> ranges) =>
        Array("(double, double)", ranges.Select(range => $"({Bound(range.Low)}, {Bound(range.High)})"));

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
