using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using static SafeCodegen.Compiler.Backends.CSharpText;

namespace SafeCodegen.Compiler.Backends;

/// <summary>The members through which an app sets run-time parameters and table rows. A fleet has the same ones.</summary>
/// <param name="owner">What precedes the names of the controller's structs.</param>
internal sealed class ParameterWriter(CodeWriter writer, ControllerProgram program, CSharpNames names, string owner)
{
    private Ports Ports => program.Ports;

    public void WriteFields()
    {
        var parameters = Ports.DeclaredParameters;
        if (parameters.Count > 0)
        {
            var values = string.Join(", ", parameters.Select(parameter => Literal(parameter.Value)));
            writer.Lines($"""
                private static readonly double[] s_parameterLow = {Numbers(parameters.Select(parameter => parameter.Range.Low))};
                private static readonly double[] s_parameterHigh = {Numbers(parameters.Select(parameter => parameter.Range.High))};
                private {owner}ParameterValues _parameters = new {owner}ParameterValues({values});
                private Runtime::StepStatus _parameterStatus;
                """);
        }

        foreach (var table in Ports.Tables)
        {
            writer.Lines($"""
                private static readonly double[] s_rowsOf{table.Identifier} =
                {RowLiterals(table.Rows)};
                private readonly Runtime::BarrierRows {CSharpNames.Field(table)} = new Runtime::BarrierRows(
                    {Array("double", table.Ranges.Select(range => Bound(range.Low)))},
                    {Array("double", table.Ranges.Select(range => Bound(range.High)))},
                    s_rowsOf{table.Identifier});
                """);
        }
    }

    public void WriteMembers()
    {
        WriteSetParameters();
        if (Ports.DeclaredParameters.Count > 0) WriteParameters();
        foreach (var table in Ports.Tables) WriteTable(table);
        writer.Member("The rows of an <c>each</c> barrier, by its place among the spec's tables.", "public Runtime::BarrierRows Table(int index)");
        using var body = writer.Block();
        for (var i = 0; i < Ports.Tables.Count; i++) writer.Line($"if (index == {NumberText.Of(i)}) return {CSharpNames.Field(Ports.Tables[i])};");
        writer.Line("throw new System::ArgumentOutOfRangeException(nameof(index));");
    }

    private void WriteSetParameters()
    {
        writer.Member(
            "Sets every run-time parameter. A value that is out of range or not finite shows in the status of the steps that follow.",
            "public void SetParameters(System::ReadOnlySpan<double> values)");
        using var body = writer.Block();
        writer.Line(Ports.DeclaredParameters.Count == 0
            ? "Runtime::Require.Length(values.Length, 0, nameof(values));"
            : $"Parameters = Runtime::Packed.In<{owner}ParameterValues>(values, {NumberText.Of(Ports.DeclaredParameters.Count)}, nameof(values));");
    }

    private void WriteParameters()
    {
        writer.Member("The run-time parameters.", $"public {owner}ParameterValues Parameters");
        using (writer.Block()) writer.Lines("get => _parameters;\nset\n{\n    _parameters = value;\n    CheckParameters();\n}");

        // These differ from SetParameters and the row setters in their arguments, so they need to differ only among themselves.
        var setters = new NameScope(
            ["SetPoint", .. Ports.Tables.Select(table => table.Shape.Type), ControllerClass.TypeName(program), FleetClass.TypeName(program)]);
        foreach (var ((name, _, range), field)
            in Ports.DeclaredParameters.Zip(names.FieldsOf(Ports.Parameters), (parameter, field) => (parameter, field)))
        {
            writer.Member(
                $"Sets <c>{name}</c>, whose range is [{NumberText.Rounded(range.Low)}, {NumberText.Rounded(range.High)}].",
                $"public void {setters.Take("Set" + Names.Pascal(name))}(double value)");
            using (writer.Block()) writer.Lines($"_parameters.{field} = value;\nCheckParameters();");
        }

        writer.Blank();
        writer.Line("private void CheckParameters() => "
            + "_parameterStatus = Runtime::Require.StatusOf(Runtime::Packed.Numbers(ref _parameters), s_parameterLow, s_parameterHigh);");
    }

    private void WriteTable(Table table)
    {
        var (name, row, field) = (table.Identifier, owner + table.Shape.Type, CSharpNames.Field(table));
        writer.Member($"The number of rows of <c>{table.Name}</c>.", $"public const int {name}RowCount = {NumberText.Of(table.Rows.Count)};");
        writer.Member($"Moves a row of <c>{table.Name}</c>.",
            $"public void Set{name}At(int row, {row} values) => {field}.Set(row, Runtime::Packed.Numbers(ref values));");
        writer.Member($"Switches a row of <c>{table.Name}</c> on or off.",
            $"public void Enable{name}At(int row, bool enabled) => {field}.SetEnabled(row, enabled);");
        writer.Member($"A row of <c>{table.Name}</c>.", $"public {row} Get{name}At(int row)");
        using (writer.Block()) writer.Lines($"{row} values = default;\n{field}.Get(row, Runtime::Packed.Numbers(ref values));\nreturn values;");
    }
}
