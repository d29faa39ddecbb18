using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>
/// The run-time parameters and the tables: their storage, their first values, and how the app changes them.
/// </summary>
internal sealed class CParameters(Ports ports, CSymbols symbols, CConstants constants)
{
    private const string Controller = CEntryPoints.Controller;

    public IEnumerable<string> Members()
    {
        foreach (var table in ports.Tables)
        {
            var rows = NumberText.Of(table.Rows.Count);
            yield return $$"""
                struct
                {
                    real values[{{symbols.CountOf(table.Shape)}} * {{rows}}], floors[{{rows}}];
                    uint8_t row_status[{{rows}}];
                    table_faults faults;
                } {{symbols.MemberOf(table)}};
                """;
        }
    }

    public IEnumerable<string> Construction()
    {
        if (ports.DeclaredParameters.Count > 0)
        {
            var values = constants.Numbers(
                "parameters as written", ports.DeclaredParameters.Select(parameter => parameter.Value));
            yield return $"{symbols.Api.Handle}_set_parameters({Controller}, {values});";
        }

        foreach (var (table, index) in ports.Tables.Zip(symbols.TableIndices, (table, index) => (table, index)))
        {
            var rows = constants.Numbers(
                $"{table.Name} as written", table.Rows.SelectMany(row => row), table.Shape.Count);
            yield return $"table_init(table_of({Controller}, {index}), {rows});";
        }
    }

    public string SetParameters()
    {
        var low = constants.Bounds("parameter low", ports.DeclaredParameters.Select(parameter => parameter.Range.Low));
        var high =
            constants.Bounds("parameter high", ports.DeclaredParameters.Select(parameter => parameter.Range.High));
        var count = symbols.CountOf(ports.Parameters);
        return $"""
            copy_numbers({symbols.Of(ports.ParameterValues, Controller)}, values, {count});
            {symbols.Of(ports.ParameterStatus, Controller)} = status_of(values, {low}, {high}, {count});
            return 0;
            """;
    }

    /// <summary>The function that finds a table by its index. Empty where there are none.</summary>
    public string TableOf()
    {
        if (ports.Tables.Count == 0) return "";
        var code = new CodeWriter();
        code.Line("/* An index that is out of range gives a table with no rows. */");
        using (code.Block($"static table_view table_of({symbols.Api.Handle} *{CSymbols.Self}, int32_t table)"))
        {
            foreach (var (table, index) in ports.Tables.Zip(symbols.TableIndices, (table, index) => (table, index)))
            {
                var member = $"{CSymbols.Self}->{symbols.MemberOf(table)}";
                string[] parts =
                [
                    $"{member}.values", $"{member}.floors", $"{member}.row_status", $"&{member}.faults",
                    constants.Bounds($"{table.Name} low", table.Ranges.Select(range => range.Low)),
                    constants.Bounds($"{table.Name} high", table.Ranges.Select(range => range.High)),
                    NumberText.Of(table.Rows.Count), symbols.CountOf(table.Shape),
                ];
                using (code.Block($"if (table == {index})"))
                    code.Line($"return (table_view){{{string.Join(", ", parts)}}};");
            }

            code.Line("return (table_view){.row_count = 0};");
        }

        return code.ToString().TrimEnd();
    }
}
