using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>
/// Moves the sums and minima of a loop over rows into a second loop, which reads their terms from arrays. A C compiler
/// may not reorder them, so it vectorises the first loop only when that is free of them.
/// </summary>
internal sealed class GatheringApart
{
    private readonly List<Variable> _scratch = [];

    /// <summary>The arrays that the routines so far need.</summary>
    public IReadOnlyList<Variable> Scratch => _scratch;

    /// <summary>The same results, to the last bit.</summary>
    public Procedure Apply(Procedure procedure)
    {
        if (!procedure.Hints.HasFlag(Hints.RowsInLanes)) return procedure;
        var body = procedure.Body.SelectMany(statement =>
            statement is Loop loop && !loop.Body.Any(inner => inner is Branch or Loop or Invocation) ? Split(procedure, loop) : [statement]);
        return procedure.With([.. body], procedure.ValueNames);
    }

    private static bool Gathers(Assignment assignment) => assignment.Target.Kind == OpKind.Read;

    private Statement[] Split(Procedure procedure, Loop loop)
    {
        var count = loop is RowLoop rows ? Op.Index(rows.Table.Rows.Count) : ((CountedLoop)loop).Count;
        var (usage, assignments) = (new Usage(procedure), loop.Body.OfType<Assignment>().ToList());
        List<Statement> first = [.. loop.Body.Where(statement => !(statement is Assignment assignment && Gathers(assignment)))], second = [];
        var arrays = assignments.Where(assignment => !Gathers(assignment))
            .GroupBy(store => store.Value).ToDictionary(stores => stores.Key, stores => stores.First().Target.Place.Variable);
        foreach (var gathering in assignments.Where(Gathers).Where(usage.IsNeeded))
        {
            var term = gathering.Value.Operands[1];
            if (!arrays.TryGetValue(term, out var array))
            {
                array = arrays[term] = ScratchFor((int)count.Value, arrays.Values);
                first.Add(new Assignment(array[loop.Counter.Value], term));
            }

            var stored = Op.Element(array, loop.Counter.Value, int.MaxValue);
            second.Add(gathering with { Value = gathering.Value.With([gathering.Target, stored]) });
        }

        return second.Count == 0 ? [loop] : [loop with { Body = first }, new CountedLoop(loop.Counter, count, second) { Time = loop.Time }];
    }

    /// <summary>Loops share their arrays, as none is needed after its second loop.</summary>
    private Variable ScratchFor(int count, IEnumerable<Variable> taken)
    {
        if (_scratch.Except(taken).FirstOrDefault(array => array.Type.Length >= count) is { } free) return free;
        _scratch.Add(new($"RowTerms{NumberText.Of(_scratch.Count + 1)}", DataType.Array(Scalar.Number, count), Storage.Scratch));
        return _scratch[_scratch.Count - 1];
    }
}
