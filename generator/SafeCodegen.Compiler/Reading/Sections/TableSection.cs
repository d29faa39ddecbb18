using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads a barrier's <c>each</c> and <c>columns</c>. The first row names the columns.</summary>
internal sealed class TableSection
{
    private readonly Scope _scope;
    private readonly IReadOnlyList<Node> _rows = [];
    private readonly List<string> _names = [];
    private readonly int _errorsBefore;

    public TableSection(Node each, Scope scope)
    {
        (_scope, _errorsBefore) = (scope, scope.Reporter.ErrorCount);
        if (each is not Sequence { Items: [Mapping { Entries.Count: > 0 } first, ..] } list)
        {
            scope.Reporter.Report(Rules.WrongKindOfValue, each.Span,
                "'each' needs a list of one or more rows of named numbers, such as [{cx: 1, cy: 2}, {cx: 3, cy: 0}].");
            return;
        }

        scope.Reporter.CheckCount(list.Items.Count, SpecLimits.TableRows, "rows", each.Span);
        scope.Reporter.CheckCount(first.Entries.Count, SpecLimits.TableColumns, "columns", first.Span);
        foreach (var entry in first.Entries) scope.IsFree(entry.Key);
        _rows = list.Items;
        _names = [.. first.Entries.Select(entry => entry.Name)];
        Columns = [.. _names.Select((name, index) => scope.Graph.Symbol(name, SymbolRole.Column, index))];
    }

    public IReadOnlyList<Symbol> Columns { get; } = [];

    /// <summary>Null after an error.</summary>
    public BarrierTable? Read(string name, Node? settings, IReadOnlyList<ParameterSpec> parameters)
    {
        if (Columns.Count == 0) return null;
        var reporter = _scope.Reporter;
        var ranges = new ExactRange?[Columns.Count];
        var bounds = new (double Error, double Drift)[Columns.Count];
        var rates = Columns.Select(column => (Owner: column, Rate: default(Symbol), Span: SourceSpan.FileStart)).ToList();
        foreach (var (index, value) in reporter.ByName(settings, _names, "a column of this table"))
        {
            var fields = new Fields(value is Sequence ? null : value, KeySet.Column, reporter);
            ranges[index] = _scope.Range(value as Sequence ?? fields["range"], mayBePoint: true);
            var rate = Variables.Rate(fields["rate"], [.. Columns, .. parameters.Select(parameter => parameter.Symbol)],
                "a column or a parameter", _scope);
            rates[index] = (Columns[index], rate, value.Span);
            bounds[index] = (_scope.ValueError(fields), _scope.Drift(fields));
        }

        Variables.CircularRates(rates, reporter);
        var rows = _rows.Select(row => Row(row, ranges)).ToList();
        if (reporter.ErrorCount > _errorsBefore || rows.Any(row => row.Any(double.IsNaN))) return null;
        var columns = Columns.Select((column, i) =>
            new TableColumn(column, ranges[i]?.Values ?? new(rows.Min(row => row[i]), rows.Max(row => row[i])),
                ranges[i] is not null, rates[i].Rate)
            {
                Error = bounds[i].Error,
                Drift = bounds[i].Drift,
            });
        return new(name, [.. columns], new(rows.Count, Columns.Count, (row, column) => rows[row][column]));
    }

    /// <summary>NaN stands for a value that has an error.</summary>
    private double[] Row(Node row, ExactRange?[] ranges)
    {
        var values = Enumerable.Repeat(double.NaN, Columns.Count).ToArray();
        var cells = _scope.Reporter.ByName(row, _names, "a column of the first row");
        foreach (var (index, cell) in cells)
        {
            var value = ranges[index] is { } range
                ? _scope.Inside(cell, range, $"This '{_names[index]}'")
                : _scope.Constant(cell);
            values[index] = value?.Value ?? double.NaN;
        }

        if (cells.Count < Columns.Count && row.HasEntries(cells.Count))
        {
            var missing = _names.Where((_, index) => cells.All(cell => cell.Index != index));
            _scope.Reporter.Report(Rules.MissingKey, row.Span,
                $"This row needs {Phrases.Quoted(missing)}, as the first row has.");
        }

        return values;
    }
}
