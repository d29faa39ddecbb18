using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

// A value that is named, needed twice or too long for a line gets a local. One that is not needed is dropped.
internal abstract partial class BodyPrinter
{
    private const int MaxExpressionLength = 130;

    private readonly Dictionary<Op, string> _inScope = [];
    private readonly Dictionary<Op, Phrase> _standIns = [];
    private readonly Dictionary<Op, string> _heldNames = [];
    private readonly Stack<List<Op>> _scopes = [];
    private string _topic = NoTopic;

    /// <summary>One operation, given its operands.</summary>
    protected abstract Phrase Spell(Op op, Phrase[] operands);

    /// <summary>The value, after printing the locals that it needs.</summary>
    protected Phrase Reference(Op op)
    {
        if (_inScope.TryGetValue(op, out var local)) return new(local);
        if (_standIns.TryGetValue(op, out var call)) return call;
        if (!Usage.NeedsLocal(op)) return Compute(op);

        var outerTopic = _topic;
        var wanted = Procedure.ValueNames.TryGetValue(op, out var name) && name != LocalName.Any ? name.Words : null;
        _topic = wanted ?? _topic;
        var phrase = Compute(op);
        _topic = outerTopic;
        return Declare(op, phrase, wanted);
    }

    private static bool IsCounted(Op op) =>
        !op.IsFixed && op.Kind is >= OpKind.Negate and <= OpKind.Equal && op.Operands.All(operand => operand.Type is Scalar.Number or Scalar.Interval);

    private Phrase Declare(Op op, Phrase phrase, string? wanted)
    {
        if (_heldNames.TryGetValue(op, out var local)) _heldNames.Remove(op);
        else local = Locals.Take(_joinWords(wanted ?? LocalNames.Describe(op, _inScope, _topic)));
        Line($"{TypeOf(op.Type, op.InLanes)} {local} = {phrase.Text};");
        _inScope[op] = local;
        _scopes.Peek().Add(op);
        return new(local);
    }

    private Phrase Compute(Op op)
    {
        if (op.Kind is OpKind.Read or OpKind.Element && op.Version < _changes.LastOf(op.Place))
            throw new InvalidOperationException($"In {Procedure.Name}, a value of '{op.Place.Name}' is used after it was overwritten.");
        op = Usage.AsComputed(op);
        if (IsCounted(op)) OperationCount++;
        var operands = op.Operands.Select(Reference).ToArray();
        while (operands.Length > 1 && operands.Sum(operand => operand.Text.Length) > MaxExpressionLength)
        {
            var longest = Array.IndexOf(operands, operands.OrderByDescending(operand => operand.Text.Length).First());
            if (_inScope.ContainsKey(op.Operands[longest]) || op.Operands[longest].IsFixed) break;
            operands[longest] = Declare(op.Operands[longest], operands[longest], null);
        }

        return Spell(op, operands);
    }
}
