using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>The public functions for a controller's read-only members, each with the statements of its body.</summary>
internal sealed class CReadouts(ControllerProgram program, CFunctions functions)
{
    private const string Controller = CEntryPoints.Controller;

    private CSymbols Symbols => functions.Symbols;

    private NativeInterface Api => Symbols.Api;

    public IEnumerable<(NativeFunction Function, string[] Body)> All()
    {
        var readouts = program.Readouts;
        var (theta, lambda) = (readouts.Theta, readouts.Lambda);
        yield return Copies("get_estimates", "Copies out the current estimates.",
            ("theta", theta.Value), ("lambda", lambda.Value));
        yield return Copies("get_bounds", "Copies out the box that holds the unknowns, as far as it has been narrowed.",
            ("theta_low", theta.Low), ("theta_high", theta.High),
            ("lambda_low", lambda.Low), ("lambda_high", lambda.High));

        var lastState = Symbols.Of(readouts.LastState, Controller);
        yield return (
            new("get_margins", "Each barrier's margin at the last state. NaN before the first step.", "",
                Api.Out("margins", Api.Margins)),
            [$"return {Api.Handle}_margins_at({Controller}, {lastState}, margins);"]);
        yield return SoftMarginAt();
        yield return (
            new("get_soft_margin", "The soft margin at the last state.", "", NativeArgument.OneNumber("value")),
            [
                $"real gradient[{Symbols.CountOf(program.Ports.State)}];",
                $"return {Api.Handle}_soft_margin_at({Controller}, {lastState}, value, gradient);",
            ]);

        Readout[] members =
        [
            new("ReferenceState", "The reference model's state, for the next step.", readouts.ReferenceState),
            new("Reference", "The reference of the last step. Under cbf it is the applied input.", readouts.Reference),
            new("ErrorNorm", "The norm of the last step's tracking error.", readouts.ErrorNorm),
            new("Caution", "The safety buffer of EBSB, or the relaxation of EBSF.", readouts.Caution),
            .. readouts.Others,
        ];
        foreach (var member in members) yield return Getter(member);
        foreach (var getter in OfParametersAndTables()) yield return getter;
    }

    private IEnumerable<(NativeFunction, string[])> OfParametersAndTables()
    {
        if (program.Ports.DeclaredParameters.Count > 0)
        {
            yield return Copies(
                "get_parameters", "Copies out all run-time parameters.", ("values", program.Ports.ParameterValues));
        }

        if (Api.Tables.Count == 0) yield break;

        NativeArgument table = new("table"), row = new("row");
        var view = $"table_of({Controller}, table)";
        yield return (
            new("get_row", "Copies out a row of a table.", "", table, row, new("values", "columns", IsWritten: true)),
            [$"return table_get_row({view}, row, values) ? 0 : {Symbols.PublicConstant("BadCall")};"]);
        yield return (
            new("is_row_enabled", "Returns 1 for a row that is on, and 0 for one that is off.", "", table, row)
            {
                Result = NativeResult.Truth,
            },
            [$"return table_row_is_enabled({view}, row);"]);
    }

    private (NativeFunction, string[]) SoftMarginAt()
    {
        var count = Symbols.CountOf(program.Ports.State);
        string[] arguments = ["state", "HUGE_VAL", "gradient", "&rate", "&least_link"];
        var call = functions.Call(program.SoftMargin, Controller, arguments.Select(argument => new Phrase(argument)));
        return (
            new("soft_margin_at", "The soft margin and its gradient at any state. NaN where a barrier is not defined.",
                "", Api.In("state", Api.States), NativeArgument.OneNumber("value"), Api.Out("gradient", Api.States)),
            [
                "real rate, least_link;", $"const real soft_margin = {call.Text};",
                $"value[0] = all_finite(state, {count}) && !is_nan(least_link) ? soft_margin : NOT_A_NUMBER;",
                "return 0;",
            ]);
    }

    private (NativeFunction, string[]) Getter(Readout member)
    {
        var (name, summary) = ("get_" + CNames.Snake(member.Name), member.Summary);
        if (member.Value.Variable is { Type.IsScalar: false } array) return Copies(name, summary, ("values", array));

        var value = member.Value.Value ?? member.Value.Variable!.Value;
        if (value.Type == Scalar.Number)
        {
            return (new(name, summary, "", NativeArgument.OneNumber("value")),
                [$"value[0] = {Spell(value).Text};", "return 0;"]);
        }

        var result = value.Type == Scalar.Truth ? NativeResult.Truth : NativeResult.Count;
        return (new(name, summary, "") { Result = result }, [$"return {Spell(value).Text};"]);
    }

    private (NativeFunction, string[]) Copies(string name, string summary, params (string Name, Variable Kept)[] arrays)
    {
        var copies = arrays.Where(array => CSymbols.LengthOf(array.Kept.Type) != 0).Select(array =>
            $"copy_numbers({array.Name}, {Symbols.Of(array.Kept, Controller)}, {Symbols.CountOf(array.Kept.Type)});");
        return (new(name, summary, "", [.. arrays.Select(array => Out(array.Name, array.Kept.Type))]),
            [.. copies, "return 0;"]);
    }

    /// <summary>An array that has no names of the spec's is numbered.</summary>
    private NativeArgument Out(string name, DataType type)
    {
        if (type.Shape is { } shape && Api.VectorOf(shape) is { } vector) return Api.Out(name, vector);
        var length = CSymbols.LengthOf(type)!.Value;
        var names = type.Shape?.Names ?? [.. Enumerable.Range(0, length).Select(index => NumberText.Of(index))];
        return new(name, NumberText.Of(length), NumberText.Of(length), IsWritten: true) { Vector = new("", names) };
    }

    private Phrase Spell(Op op)
    {
        Phrase[] operands = [.. op.Operands.Select(Spell)];
        if (op.Kind is not (OpKind.Read or OpKind.Element)) return functions.Syntax.Spell(op, operands);
        var (variable, name) = (op.Place.Variable, Symbols.Of(op.Place.Variable, Controller));
        if (variable.Type.IsScalar) return new(name);
        return new(op.Kind == OpKind.Element
            ? $"{name}[{operands[0].Text}]"
            : $"{name}[{Symbols.IndexOf(variable.Type.Shape!, op.Place.Field)}]");
    }
}
