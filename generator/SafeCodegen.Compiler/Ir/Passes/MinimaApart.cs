using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>
/// Takes the minima out of a loop over rows, which leaves their terms in arrays instead. A C compiler may not reorder
/// a minimum, so it vectorises only a loop that is free of them.
/// </summary>
internal sealed class MinimaApart
{
    /// <summary>Fewer fill no vector.</summary>
    private const int LeastRows = 4;

    private readonly List<Variable> _scratch = [];

    /// <summary>The arrays that the routines so far need.</summary>
    public IReadOnlyList<Variable> Scratch => _scratch;

    /// <summary>The results stay the same, as <see cref="Table.IfOn"/> lets no NaN reach a minimum.</summary>
    public Procedure Apply(Procedure procedure) => !procedure.Hints.HasFlag(Hints.RowsInLanes) ? procedure : procedure.With(
        [.. procedure.Body.SelectMany(statement => statement is Loop loop && loop.Body.All(IsPlain) ? Split(procedure, loop) : [statement])],
        procedure.ValueNames);

    private static bool IsMinimum(Statement statement) =>
        statement is Assignment { Target.Kind: OpKind.Read, Value.Intrinsic: Intrinsic.Lesser };

    private static bool IsPlain(Statement statement) =>
        statement is Definition or Batch or Remark or Assignment { Target.Kind: OpKind.Element } || IsMinimum(statement);

    private static Statement[] Lower(Assignment minimum, Variable terms, int count)
    {
        var least = new Variable("", Scalar.Number, Storage.Local) { Serial = -minimum.Time };
        return [new Invocation(Library.LeastElement, [terms, Op.Index(count), minimum.Target], least), minimum with { Value = least.Value }];
    }

    private List<Statement> Split(Procedure procedure, Loop loop)
    {
        var count = loop is RowLoop rows ? rows.Table.Rows.Count : (int)((CountedLoop)loop).Count.Value;
        var minima = loop.Body.Where(IsMinimum).Where(new Usage(procedure).IsNeeded).Cast<Assignment>().ToList();
        if (count < LeastRows || minima.Count == 0) return [loop];

        var body = loop.Body.Where(statement => !IsMinimum(statement)).ToList();
        var arrays = minima.Select(minimum => ArrayOf(minimum.Value.Operands[1], body, loop.Counter, count)).ToList();
        return [loop with { Body = body, HasIndependentTurns = true }, .. minima.SelectMany((minimum, i) => Lower(minimum, arrays[i], count))];
    }

    /// <summary>The array that the loop's body stores a term in, after adding one if it has none.</summary>
    private Variable ArrayOf(Op term, List<Statement> body, Variable row, int count)
    {
        var stores = body.OfType<Assignment>().ToList();
        if (stores.Find(store => store.Value.Equals(term)) is { } known) return known.Target.Place.Variable;

        // Loops share their arrays, as none is needed once its minimum is taken.
        var array = _scratch.Except(stores.Select(store => store.Target.Place.Variable)).FirstOrDefault(free => free.Type.Length >= count);
        if (array is null)
            _scratch.Add(array = new($"RowTerms{NumberText.Of(_scratch.Count + 1)}", DataType.Array(Scalar.Number, count), Storage.Scratch));
        body.Add(new Assignment(array[row.Value], term));
        return array;
    }
}
