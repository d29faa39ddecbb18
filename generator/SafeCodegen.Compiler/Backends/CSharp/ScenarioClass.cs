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
        var procedures = scenario.Module.Procedures;
        var called = procedures.SelectMany(procedure => procedure.Statements).OfType<Invocation>().Select(call => call.Callee);
        var methods = new MethodSet(new([TypeName(scenario)]), procedures, [.. procedures.Except(called.OfType<Procedure>())]);
        writer.Line($"/// <summary>The true plant of <c>{scenario.Name}</c> and its scenario, for simulation.</summary>");
        using var body = writer.Block($"public sealed partial class {TypeName(scenario)} : {Simulation}IScenario");
        new FieldWriter(writer, methods).WriteArrays(scenario.Module.Variables);

        var ranges = scenario.StateRanges.Select(range => $"({Literal(range.Low)}, {Literal(range.High)})");
        var unknowns = scenario.Unknowns.Select(unknown =>
            $"\n    new(\"{unknown.Name}\", {Literal(unknown.Range.Low)}, {Literal(unknown.Range.High)}, {Literal(unknown.Truth)})");
        Property("double", "Duration", Literal(scenario.Duration));
        Property($"{List}<double>", "Start", Numbers(scenario.Start));
        Property($"{List}<(double Low, double High)>", "StateRanges", Array("(double, double)", ranges));
        Property($"{List}<{Simulation}UnknownQuantity>", "Unknowns", Array(Simulation + "UnknownQuantity", unknowns).Replace(" \n", "\n"));
        Property("Runtime::IParameterSet?", "ThetaSet", scenario.ThetaSet is { } set ? FieldWriter.New(set) : "null");
        Property($"{List}<int>", "TrackedStates", Array("int", scenario.TrackedStates.Select(state => NumberText.Of(state))));
        methods.WriteMethods(writer);
    }

    private void Property(string type, string name, string value)
    {
        writer.Blank();
        writer.Lines($"/// <inheritdoc/>\npublic {type} {name} {{ get; }} = {value};");
    }
}
