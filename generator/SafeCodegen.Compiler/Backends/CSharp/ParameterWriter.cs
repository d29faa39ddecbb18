using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Backends.CSharpText;

namespace SafeCodegen.Compiler.Backends;

/// <summary>The members through which an app sets run-time parameters and table rows. A fleet has the same ones.</summary>
/// <param name="owner">What precedes the names of the controller's structs.</param>
internal sealed class ParameterWriter(CodeWriter writer, ControllerModel model, string owner)
{
    public void WriteFields()
    {
        var parameters = model.Spec.Parameters;
        if (parameters.Count > 0)
        {
            writer.Line($"private static readonly double[] s_parameterLow = {Numbers(parameters.Select(parameter => parameter.Range.Low))};");
            writer.Line($"private static readonly double[] s_parameterHigh = {Numbers(parameters.Select(parameter => parameter.Range.High))};");
            var values = string.Join(", ", parameters.Select(parameter => Literal(parameter.Value)));
            writer.Line($"private {owner}ParameterValues _parameters = new {owner}ParameterValues({values});");
            writer.Line("private StepStatus _parameterStatus;");
        }

        foreach (var table in model.Tables)
        {
            writer.Lines($"private static readonly double[] s_rowsOf{table.Name} =\n{RowLiterals(table.Spec.Rows)};");
            writer.Line($"private readonly BarrierRows {table.Field} = new BarrierRows(");
            writer.Line($"    {Bounds(table, range => range.Low, "double.NegativeInfinity")},");
            writer.Line($"    {Bounds(table, range => range.High, "double.PositiveInfinity")},");
            writer.Line($"    s_rowsOf{table.Name});");
        }
    }

    public void WriteMembers()
    {
        WriteParameters();
        for (var i = 0; i < model.Tables.Count; i++) WriteTable(model.Tables[i]);
        writer.Member("The rows of an <c>each</c> barrier, by its place among the spec's tables.", "public BarrierRows Table(int index)");
        using var body = writer.Block();
        for (var i = 0; i < model.Tables.Count; i++) writer.Line($"if (index == {NumberText.Of(i)}) return {model.Tables[i].Field};");
        writer.Line("throw new ArgumentOutOfRangeException(nameof(index));");
    }

    // EBSB relies on κ, which is proved only over the rows as written where a column declares no range.
    private string Bounds(TableModel table, Func<ValueRange, double> side, string open) =>
        Array("double", table.Spec.Columns.Select(column => column.RangeIsDeclared || model.Tuning.Method == ControlMethod.Ebsb ? Literal(side(column.Range)) : open));

    private void WriteParameters()
    {
        const string summary = "Sets every run-time parameter. A value that is out of range or not finite shows in the status of the steps that follow.";
        var shape = model.Parameters;
        writer.Member(summary, "public void SetParameters(ReadOnlySpan<double> values)");
        using (writer.Block())
        {
            writer.Line(shape.Count == 0 ? "Require.Length(values.Length, 0, nameof(values));"
                : $"Parameters = Packed.In<{owner}ParameterValues>(values, {NumberText.Of(shape.Count)}, nameof(values));");
        }

        if (shape.Count == 0) return;
        writer.Member("The run-time parameters.", $"public {owner}ParameterValues Parameters");
        using (writer.Block())
        {
            writer.Lines("get => _parameters;\nset\n{\n    _parameters = value;\n    CheckParameters();\n}");
        }

        // These differ from SetParameters and the row setters in their arguments, so they need to differ only among themselves.
        var setters = new NameScope(["SetPoint", .. model.Tables.Select(table => table.Row.Type), model.ControllerType, model.Spec.Name + "Fleet"]);
        for (var i = 0; i < shape.Count; i++)
        {
            var range = model.Spec.Parameters[i].Range;
            writer.Member(
                $"Sets <c>{shape.Names[i]}</c>, whose range is [{NumberText.Rounded(range.Low)}, {NumberText.Rounded(range.High)}].",
                $"public void {setters.Take("Set" + Pascal(shape.Names[i]))}(double value)");
            using (writer.Block()) writer.Lines($"_parameters.{shape.Fields[i]} = value;\nCheckParameters();");
        }

        writer.Blank();
        writer.Line("private void CheckParameters() => _parameterStatus = Require.StatusOf(Packed.Numbers(ref _parameters), s_parameterLow, s_parameterHigh);");
    }

    private void WriteTable(TableModel table)
    {
        var (name, row) = (table.Spec.Name, owner + table.Row.Type);
        writer.Member($"The number of rows of <c>{name}</c>.", $"public const int {table.Name}RowCount = {NumberText.Of(table.Spec.Rows.RowCount)};");
        writer.Member($"Moves a row of <c>{name}</c>.", $"public void Set{table.Name}At(int row, {row} values) => {table.Field}.Set(row, Packed.Numbers(ref values));");
        writer.Member($"Switches a row of <c>{name}</c> on or off.", $"public void Enable{table.Name}At(int row, bool enabled) => {table.Field}.SetEnabled(row, enabled);");
        writer.Member($"A row of <c>{name}</c>.", $"public {row} Get{table.Name}At(int row)");
        using (writer.Block()) writer.Lines($"{row} values = default;\n{table.Field}.Get(row, Packed.Numbers(ref values));\nreturn values;");
    }
}
