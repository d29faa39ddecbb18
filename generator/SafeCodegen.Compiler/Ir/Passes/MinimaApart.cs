using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>
/// Moves the minima of a loop over rows into a second loop, which reads their terms from arrays. A C compiler may not
/// reorder a minimum, so it vectorises the first loop only when that is free of them.
/// </summary>
internal sealed class MinimaApart
{
    /// <summary>The second loop joins this many rows before it lowers a minimum, so that it need not wait for that each time.</summary>
    private const int RowsAtOnce = 4;

    private readonly List<Variable> _scratch = [];

    /// <summary>The arrays that the routines so far need.</summary>
    public IReadOnlyList<Variable> Scratch => _scratch;

    /// <summary>The results stay the same, as <see cref="Table.IfOn"/> lets no NaN reach a minimum.</summary>
    public Procedure Apply(Procedure procedure) => !procedure.Hints.HasFlag(Hints.RowsInLanes) ? procedure : procedure.With(
        [.. procedure.Body.SelectMany(statement => statement is Loop loop && loop.Body.All(IsPlain) ? Split(procedure, loop) : [statement])],
        procedure.ValueNames);

    private static bool IsMinimum(Statement statement) => statement is Assignment { Target.Kind: OpKind.Read, Value.Name: "Lesser" };

    private static bool IsPlain(Statement statement) =>
        statement is Definition or Batch or Remark or Assignment { Target.Kind: OpKind.Element } || IsMinimum(statement);

    private List<Statement> Split(Procedure procedure, Loop loop)
    {
        var count = loop is RowLoop rows ? rows.Table.Rows.Count : (int)((CountedLoop)loop).Count.Value;
        var minima = loop.Body.Where(IsMinimum).Where(new Usage(procedure).IsNeeded).Cast<Assignment>().ToList();
        if (count < RowsAtOnce || minima.Count == 0) return [loop];

        var first = loop.Body.Where(statement => !IsMinimum(statement)).ToList();
        var arrays = minima.Select(minimum => ArrayOf(minimum.Value.Operands[1], first, loop.Counter, count)).ToList();
        var group = new Variable("group", Scalar.Index, Storage.Local) { Serial = int.MaxValue };
        var whole = count / RowsAtOnce * RowsAtOnce;
        return
        [
            loop with { Body = first },
            new CountedLoop(group, Op.Index(count / RowsAtOnce), Lower(RowsAtOnce * group.Value, RowsAtOnce)) { Time = loop.Time },
            .. whole < count ? Lower(Op.Index(whole), count - whole) : [],
        ];

        List<Statement> Lower(Op start, int length) => [.. minima.Zip(arrays, (minimum, array) =>
        {
            var terms = Vectors.Each(length, i => Op.Element(array, start + i, int.MaxValue));
            return minimum with { Value = Op.Lesser(minimum.Target, Op.Reduce(terms, Op.Lesser)) };
        })];
    }

    /// <summary>The array that the loop's body stores a term in, after adding one if it has none.</summary>
    private Variable ArrayOf(Op term, List<Statement> body, Variable row, int count)
    {
        var stores = body.OfType<Assignment>().ToList();
        if (stores.Find(store => store.Value.Equals(term)) is { } known) return known.Target.Place.Variable;

        // Loops share their arrays, as none is needed after its second loop.
        var array = _scratch.Except(stores.Select(store => store.Target.Place.Variable)).FirstOrDefault(free => free.Type.Length >= count);
        if (array is null)
            _scratch.Add(array = new($"RowTerms{NumberText.Of(_scratch.Count + 1)}", DataType.Array(Scalar.Number, count), Storage.Scratch));
        body.Add(new Assignment(array[row.Value], term));
        return array;
    }
}
