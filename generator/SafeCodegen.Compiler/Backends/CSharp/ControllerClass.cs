using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Methods;
using static SafeCodegen.Compiler.Backends.CSharpText;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Lays out <c>NameController</c>.</summary>
internal sealed class ControllerClass(CodeWriter writer, ControllerModel model)
{
    private readonly Memory _memory = new(model, forFleet: false);
    private readonly MethodSet _methods = new(new([model.ControllerType, .. model.Tables.Select(table => table.Row.Type)]));

    public void Write()
    {
        StepLaw.Write(model, _memory, _methods, Varies.Never);
        var operations = _methods.OperationCount;
        TrackingWriter.Add(model, _methods, Varies.Never);
        InspectionWriter.AddMargins(model, _methods);
        AddReset();

        DesignSummary.Write(writer, model);
        using var body = writer.Block($"public sealed partial class {model.ControllerType} : global::SafeCodegen.Runtime.ISafeController");
        WriteConstants(operations);
        WriteFields();
        writer.Member("Allocates all that the controller will ever need.", $"public {model.ControllerType}() => Reset();");
        writer.Blank();
        writer.Lines("/// <inheritdoc/>\npublic ControllerInfo Info => s_info;");
        WriteSteps();
        WriteResetWithEstimates();
        InspectionWriter.WriteMembers(writer, _memory);
        new ParameterWriter(writer, model, "").WriteMembers();
        _methods.WriteMethods(writer);
        WorkspaceWriter.WriteSolve(writer, model, forFleet: false);
        WriteStructs();
    }

    private void WriteConstants(int operations)
    {
        Count("StateCount", model.State.Count, "The length of a state.");
        Count("InputCount", model.Input.Count, "The length of an input or a reference.");
        Count("OutputCount", model.SetPoint.Count, "The length of a set point.");
        Count("MarginCount", model.Margins.Count, "The number of barriers, those of the state ranges included.");
        Count("OperationCount", operations,
            "The arithmetic, comparisons and function calls in a step's code: every branch once, a table's row once, and none of the runtime's.");
        ConstantsWriter.WritePublic(writer, model);
        writer.Member("K, row by row: A + BK is the reference model.", "public static ReadOnlySpan<double> K => s_k;");
        writer.Member("P, row by row: A_mᵀP + PA_m = −Q.", "public static ReadOnlySpan<double> P => s_p;");

        void Count(string name, int value, string summary) => writer.Member(summary, $"public const int {name} = {NumberText.Of(value)};");
    }

    private void WriteFields()
    {
        var spec = model.Spec;
        writer.Blank();
        writer.Lines($"""
            private static readonly ControllerInfo s_info = new ControllerInfo(
                name: "{spec.Name}", method: "{model.Tuning.Method.ToString().ToLowerInvariant()}", usesSmid: {(model.UsesSmid ? "true" : "false")}, sampleTime: SampleTime,
                states: {Strings(model.State.Names)},
                inputs: {Strings(model.Input.Names)},
                outputs: {Strings(model.SetPoint.Names)},
                theta: {Strings(model.Theta.Names)},
                margins: {Strings(model.Margins.Names)},
                barrierCount: {NumberText.Of(spec.Barriers.Count)},
                parameters: {Strings(model.Parameters.Names)},
                tables: {Strings(model.Tables.Select(table => table.Spec.Name))});
            """);
        writer.Lines($"private static readonly double[] s_k =\n{RowLiterals(model.Linear.K)};");
        writer.Lines($"private static readonly double[] s_p =\n{RowLiterals(model.Linear.P)};");
        writer.Blank();
        foreach (var kept in _memory.All) writer.Line($"private {kept.Shape?.Type ?? "double"} {kept.Field}; // {kept.Summary}");
        writer.Line("private bool _started;");
        writer.Blank();
        WorkspaceWriter.WriteFields(writer, model, forFleet: false);
        new ParameterWriter(writer, model, "").WriteFields();
        _methods.WriteFields(writer);
    }

    private void WriteSteps()
    {
        WriteSpanForm("Step", "reference", "Input", "InputCount");
        WriteSpanForm("Track", "setPoint", "SetPoint", "OutputCount");
        WriteSpanForm("Filter", "wishedInput", "Input", "InputCount");
        writer.Member("Computes the input for the safe reference nearest to r*, and learns.",
            "public StepStatus Step(in State state, in Input reference, out Input input) => Advance(state, reference, false, out input);");
        writer.Member("Steps towards a set point, safely.", """
            public StepStatus Track(in State state, in SetPoint setPoint, out Input input)
            {
                ReferenceFor(setPoint, out Input reference);
                return Advance(state, reference, false, out input);
            }
            """);
        writer.Member("Steps with another controller's input as the wish. A safe wish passes unchanged.",
            "public StepStatus Filter(in State state, in Input wishedInput, out Input input) => Advance(state, wishedInput, true, out input);");

        void WriteSpanForm(string method, string wish, string type, string count)
        {
            writer.Blank();
            writer.Lines($"""
                /// <inheritdoc/>
                [MethodImpl(MethodImplOptions.AggressiveInlining)]
                public StepStatus {method}(ReadOnlySpan<double> state, ReadOnlySpan<double> {wish}, Span<double> input) => {method}(
                    in Packed.In<State>(state, StateCount, nameof(state)),
                    in Packed.In<{type}>({wish}, {count}, nameof({wish})),
                    out Packed.Out<Input>(input, InputCount, nameof(input)));
                """);
        }
    }

    private void AddReset()
    {
        var code = _methods.Begin("Reset", Varies.Never);
        _memory.WriteReset(code);
        code.Write(model.UsesSmid ? "_started = _hasSample = false;" : "_started = false;");
        if (model.UsesSmid) code.Write(IdentificationLaw.Field + ".Reset();");
        code.Finish("Forgets all that was learned. Parameters and tables stay as they are.", "public void Reset()", leads: true);
    }

    private void WriteResetWithEstimates()
    {
        writer.Member("Resets, and starts from estimates learned earlier.",
            "public void Reset(ThetaValues theta, Input lambda) => Reset(Packed.Numbers(ref theta), Packed.Numbers(ref lambda));");
        writer.Blank();
        writer.Line("/// <inheritdoc/>");
        using var body = writer.Block("public void Reset(ReadOnlySpan<double> theta, ReadOnlySpan<double> lambda)");
        var plant = model.Spec.Matched;
        foreach (var (name, estimates) in new[] { ("theta", plant.Theta), ("lambda", plant.Lambda) })
        {
            writer.Line($"Require.Length({name}.Length, {NumberText.Of(estimates.Count)}, nameof({name}));");
            for (var i = 0; i < estimates.Count; i++)
                writer.Line($"Require.Within({name}, {NumberText.Of(i)}, {Literal(estimates[i].Range.Low)}, {Literal(estimates[i].Range.High)}, nameof({name}));");
        }

        if (plant.ThetaSet is not null) writer.Line($"Require.Within(theta, {Estimates.SetField}, nameof(theta));");
        writer.Blank();
        writer.Lines("""
            // Copied first, as the spans may be this controller's own estimates.
            ThetaValues firstTheta = default;
            Input firstLambda = default;
            theta.CopyTo(Packed.Numbers(ref firstTheta));
            lambda.CopyTo(Packed.Numbers(ref firstLambda));
            Reset();
            """);
        writer.Line($"{_memory.Theta.Field} = firstTheta;");
        writer.Line($"{_memory.Lambda.Field} = firstLambda;");
        if (model.WatchesErrorBound) writer.Line($"{_memory.ErrorLimit.Field} = {Literal(Math.Pow(model.Linear.RestartErrorBound, 2))};");
    }

    private void WriteStructs()
    {
        StructWriter.WritePublic(writer, model.State, "x.");
        StructWriter.WritePublic(writer, model.Input, "One number for each input: u, r or λ.");
        StructWriter.WritePublic(writer, model.SetPoint, "y*: where the tracked states should go.");
        StructWriter.WritePublic(writer, model.Theta, "θ.");
        StructWriter.WritePublic(writer, model.Margins, "h for each barrier: safe where it is not negative.");
        if (model.Parameters.Count > 0) StructWriter.WritePublic(writer, model.Parameters, "The numbers that the app sets while running.");
        foreach (var table in model.Tables) StructWriter.WritePublic(writer, table.Row, $"One row of <c>{table.Spec.Name}</c>.");
    }
}
