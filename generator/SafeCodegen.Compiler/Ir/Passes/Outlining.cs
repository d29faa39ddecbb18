using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>
/// Moves each large <see cref="Batch"/> into several routines that pass values through scratch arrays.
/// The JIT stops optimising a method at about 20,000 instructions or 2,000 locals, and tracks only 1,024 locals.
/// </summary>
internal sealed class Outlining
{
    public const int MaxOperations = 400;

    private readonly SortedDictionary<string, Variable> _scratch = new(StringComparer.Ordinal);

    /// <summary>The arrays that the routines so far need.</summary>
    public IEnumerable<Variable> Scratch => _scratch.Values;

    /// <summary>The new parts, if any, and last the routine itself.</summary>
    public IReadOnlyList<Procedure> Apply(Procedure procedure)
    {
        var batched = procedure.Statements.OfType<Batch>().SelectMany(batch => batch.Values);
        return Op.Closure(batched).Count <= MaxOperations ? [procedure] : new Splitter(this, procedure).Run();
    }

    private Op NewSlot(Op value)
    {
        var name = $"{(value.InLanes ? "Lane" : "")}{(value.Type == Scalar.Number ? "" : value.Type.ToString())}Scratch";
        var index = _scratch.TryGetValue(name, out var known) ? known.Type.Length!.Value : 0;
        var array = _scratch[name] = new(name, DataType.Array(value.Type, index + 1), Storage.Scratch) { InLanes = value.InLanes };
        return array[index];
    }

    private sealed class Splitter(Outlining owner, Procedure procedure)
    {
        private readonly Rewriter _rewriter = new(procedure.ValueNames, _ => null);
        private readonly List<Procedure> _parts = [];
        private readonly Stack<HashSet<Op>> _given = [];
        private readonly Dictionary<Op, int> _uses = CountUses(procedure);

        public IReadOnlyList<Procedure> Run()
        {
            var body = Split(procedure.Body);
            return _parts.Count == 0 ? [procedure] : [.. _parts, procedure.With(body, _rewriter.Names)];
        }

        private static Dictionary<Op, int> CountUses(Procedure procedure)
        {
            var roots = procedure.Statements.SelectMany(statement => statement.Uses).ToList();
            return Op.Closure(roots).SelectMany(op => op.Operands).Concat(roots)
                .GroupBy(op => op).ToDictionary(group => group.Key, group => group.Count());
        }

        private List<Statement> Split(IReadOnlyList<Statement> block)
        {
            using var scope = _rewriter.Scope();
            _given.Push([]);
            var result = new List<Statement>();
            foreach (var statement in block)
            {
                if (statement is Definition definition) _given.Peek().Add(definition.Value);
                if (statement is Batch batch) Move(batch, result);
                else result.Add(SplitInside(_rewriter.Of(statement)));
            }

            _given.Pop();
            return result;
        }

        private Statement SplitInside(Statement statement) => statement switch
        {
            Branch branch => branch with { Body = Split(branch.Body), Otherwise = Split(branch.Otherwise) },
            Loop loop => loop with { Body = Split(loop.Body) },
            _ => statement,
        };

        // A part sees no variable of its caller, so the caller fetches elements.
        private bool IsGiven(Op op) => op.Kind == OpKind.Element || _given.Any(scope => scope.Contains(op));

        private void Move(Batch batch, List<Statement> caller)
        {
            var work = Op.Closure(batch.Values.Where(_uses.ContainsKey), IsGiven);
            if (work.Count <= MaxOperations) return;

            var partOf = work.Select((op, index) => (op, index)).ToDictionary(entry => entry.op, entry => entry.index / MaxOperations);
            var usesInWork = work.SelectMany(op => op.Operands).GroupBy(op => op).ToDictionary(group => group.Key, group => group.Count());
            var neededLater = work.Where(op => !usesInWork.TryGetValue(op, out var count) || count < _uses[op]).ToList();
            var crossing = work.SelectMany(op =>
                op.Operands.Where(operand => !operand.IsFixed && !(partOf.TryGetValue(operand, out var part) && part == partOf[op])));
            var slots = new Dictionary<Op, Op>();
            foreach (var op in crossing.Concat(neededLater).Distinct())
            {
                slots[op] = owner.NewSlot(op);
                if (!partOf.ContainsKey(op)) caller.Add(new Assignment(slots[op], _rewriter.Of(op)));
            }

            foreach (var part in work.GroupBy(op => partOf[op])) caller.Add(new Invocation(AddPart(part, slots), [], null));
            foreach (var op in neededLater)
            {
                _rewriter.Set(op, slots[op]);
                _given.Peek().Add(op);
            }
        }

        private Procedure AddPart(IEnumerable<Op> work, Dictionary<Op, Op> slots)
        {
            var rebuilt = new Dictionary<Op, Op>();
            var body = new List<Statement>();
            foreach (var op in work)
            {
                rebuilt[op] = op.With(op.Operands.Select(operand =>
                    rebuilt.TryGetValue(operand, out var local) ? local : operand.IsFixed ? operand : slots[operand]));
                if (slots.TryGetValue(op, out var slot)) body.Add(new Assignment(slot, rebuilt[op]));
            }

            _parts.Add(new($"{procedure.Name}Part{NumberText.Of(_parts.Count + 1)}", [], null, body)
            {
                Summary = $"A part of {procedure.Name}, which would be too large for the JIT to optimise in one piece.",
                ValueNames = new Dictionary<Op, LocalName>(),
                Hints = Hints.KeepApart,
            });
            return _parts[_parts.Count - 1];
        }
    }
}
