using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Questions of rank about (A, B), answered modulo a large prime and so with no threshold.</summary>
internal sealed class ExactStructure
{
    private readonly ResidueField _field;
    private readonly long[][] _a;
    private readonly long[][] _b;
    private readonly Span _reachable;

    private ExactStructure(MatchedForm plant, ResidueField field, CancellationToken cancellation)
    {
        _field = field;
        _a = [.. plant.A.Value.Select(row => row.Select(field.Of).ToArray())];
        _b = [.. plant.B.Value.Select(row => row.Select(field.Of).ToArray())];
        _reachable = new(field);
        foreach (var column in InputColumns)
        {
            var direction = column;
            while (_reachable.Add(direction))
            {
                cancellation.ThrowIfCancellationRequested();
                direction = TimesA(direction);
            }
        }
    }

    public int ControllableDimension => _reachable.Dimension;

    public bool HasIndependentInputs => InputColumns.All(new Span(_field).Add);

    private IEnumerable<long[]> InputColumns =>
        Enumerable.Range(0, _b[0].Length).Select(input => Array.ConvertAll(_b, row => row[input]));

    /// <summary>A prime can only lower a rank, by a rare accident, so the field that sees the most is right.</summary>
    public static ExactStructure Of(MatchedForm plant, CancellationToken cancellation) => ResidueField.CreateIndependent()
        .Select(field => new ExactStructure(plant, field, cancellation))
        .OrderByDescending(found => found.ControllableDimension)
        .First();

    /// <summary>Whether the inputs can move this state while the others end where they would have.</summary>
    public bool IsSteerable(int state) => _reachable.Contains(Unit(state, _a.Length));

    /// <summary>
    /// Those of the states that constant inputs can hold at any value, each together with the ones kept before it.
    /// </summary>
    public IReadOnlyList<int> Holdable(IEnumerable<int> states)
    {
        var equations = new Span(_field);
        for (var row = 0; row < _a.Length; row++) equations.Add([.. _a[row], .. _b[row]]);
        return [.. states.Where(state => equations.Add(Unit(state, _a.Length + _b[0].Length)))];
    }

    /// <summary>How often a state is differentiated before an input appears.</summary>
    public int RelativeDegree(int state)
    {
        var columns = InputColumns.ToArray();
        var degree = 1;
        for (; degree < _a.Length && columns.All(column => column[state] == 0); degree++)
            columns = Array.ConvertAll(columns, TimesA);
        return degree;
    }

    private static long[] Unit(int index, int length) => [.. Enumerable.Range(0, length).Select(i => i == index ? 1L : 0)];

    private long[] TimesA(long[] vector) =>
        Array.ConvertAll(_a, row => row.Zip(vector, _field.Multiply).Aggregate(_field.Add));

    /// <summary>A subspace, as rows in echelon form.</summary>
    private sealed class Span(ResidueField residues)
    {
        private readonly List<(int Pivot, long[] Row)> _rows = [];

        public int Dimension => _rows.Count;

        public bool Contains(long[] vector) => Array.TrueForAll(Reduce(vector), entry => entry == 0);

        /// <summary>False where the vector was in the span already.</summary>
        public bool Add(long[] vector)
        {
            var rest = Reduce(vector);
            var pivot = Array.FindIndex(rest, entry => entry != 0);
            if (pivot < 0) return false;
            var scale = residues.Divide(1, rest[pivot]);
            _rows.Add((pivot, Array.ConvertAll(rest, entry => residues.Multiply(entry, scale))));
            return true;
        }

        private long[] Reduce(long[] vector)
        {
            var rest = (long[])vector.Clone();
            foreach (var (pivot, row) in _rows)
            {
                var factor = rest[pivot];
                for (var i = 0; factor != 0 && i < rest.Length; i++)
                    rest[i] = residues.Subtract(rest[i], residues.Multiply(factor, row[i]));
            }

            return rest;
        }
    }
}
