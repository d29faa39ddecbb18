using System.Globalization;
using SafeCodegen.Compiler.Backends;

namespace SafeCodegen.Compiler.Ir;

/// <summary>Prints a routine's statements. A value that is named, needed twice or too long for a line gets a local; one that is not needed is dropped.</summary>
internal sealed class RoutinePrinter(CodeWriter writer, Varies lanes, IReadOnlyDictionary<Op, string> wantedNames, NameScope locals)
{
    private const int MaxExpressionLength = 130;

    private readonly Dictionary<Op, int> _uses = [];
    private readonly Dictionary<Op, string> _inScope = [];
    private readonly Dictionary<string, int> _versions = [];
    private readonly Stack<List<Op>> _scopes = [];
    private readonly OpSyntax _syntax = new(lanes);
    private string? _remark;
    private string _topic = "shared";
    private int _operations;

    /// <summary>Returns the number of arithmetic operations, comparisons and calls printed.</summary>
    public int Print(IReadOnlyList<Statement> body)
    {
        foreach (var op in body.SelectMany(statement => statement.Uses)) CountUse(op);
        PrintBlock(body);
        return _operations;
    }

    private void CountUse(Op op)
    {
        var earlier = _uses.TryGetValue(op, out var count) ? count : 0;
        _uses[op] = earlier + 1;

        // A sign is printed at each use, and so is what it applies to.
        if (earlier > 0 && !IsFree(op)) return;
        foreach (var operand in op.Operands) CountUse(operand);
    }

    private bool IsFree(Op op) => op.Kind is OpKind.Negate or OpKind.Widen or OpKind.Not && !wantedNames.ContainsKey(op);

    private bool NeedsLocal(Op op) => wantedNames.ContainsKey(op) || (op.Operands.Count > 0 && op.Varies != Varies.Never && !IsFree(op) && _uses[op] > 1);

    private void PrintBlock(IReadOnlyList<Statement> body)
    {
        using var braces = writer.Block();
        _scopes.Push([]);
        foreach (var statement in body) Print(statement);
        foreach (var op in _scopes.Pop()) _inScope.Remove(op);
        _remark = null;
    }

    private void Print(Statement statement)
    {
        switch (statement)
        {
            case Remark remark:
                _remark = remark.Text;
                break;
            case Definition { Value: var value } when _uses.ContainsKey(value) && wantedNames.ContainsKey(value):
                Reference(value);
                break;
            case Assignment assignment:
                Print(assignment);
                break;
            case Verbatim verbatim:
                _topic = "shared";
                Line(Fill(verbatim));
                break;
            case Compound compound:
                _topic = "branch";
                Line(Fill(compound.Header));
                PrintBlock(compound.Body);
                break;
        }
    }

    private void Print(Assignment assignment)
    {
        var (target, before, value) = assignment;
        _topic = CSharpText.Camel(new([.. target.Select(letter => char.IsLetterOrDigit(letter) ? letter : '_')]));
        var compound = before is not null && !NeedsLocal(value) && value.Operands is [var left, _] && left.Equals(before) ? OpSyntax.ArithmeticSign(value.Kind) : null;
        if (compound is not null) _operations++;
        Line(before is null ? $"{_syntax.TypeOf(value)} {target} = {Reference(value).Text};"
            : compound is null ? $"{target} = {Reference(value).Text};"
            : $"{target} {compound}= {_syntax.Widened(value.Operands[1], Reference(value.Operands[1])).Text};");
        if (before is not null) _versions[target] = before.Version + 1;
    }

    private string Fill(Verbatim verbatim) =>
        verbatim.Values.Count == 0 ? verbatim.Format
            : string.Format(CultureInfo.InvariantCulture, verbatim.Format, [.. verbatim.Values.Select(value => Reference(value).Text)]);

    private Phrase Reference(Op op)
    {
        if (_inScope.TryGetValue(op, out var local)) return new(local);
        if (!NeedsLocal(op)) return Spell(op);

        var outerTopic = _topic;
        if (wantedNames.TryGetValue(op, out var wanted)) _topic = wanted;
        var phrase = Spell(op);
        _topic = outerTopic;
        return Declare(op, phrase, wanted);
    }

    private Phrase Declare(Op op, Phrase phrase, string? wanted)
    {
        var local = locals.Take(CSharpText.Camel(wanted ?? LocalNames.Describe(op, _inScope, _topic)));
        Line($"{_syntax.TypeOf(op)} {local} = {phrase.Text};");
        _inScope[op] = local;
        _scopes.Peek().Add(op);
        return new(local);
    }

    private Phrase Spell(Op op)
    {
        if (op.Kind == OpKind.Read && _versions.TryGetValue(op.Text, out var version) && version != op.Version)
            throw new InvalidOperationException($"A value of {op.Text} is used after it was overwritten.");
        if (op is { Kind: OpKind.Multiply, Operands: [var dividend, { Kind: OpKind.Divide } reciprocal] } && !NeedsLocal(reciprocal))
            op = reciprocal.With([dividend, reciprocal.Operands[1]]);
        if (op.Varies != Varies.Never && op.Kind is >= OpKind.Negate and <= OpKind.Equal) _operations++;

        var operands = op.Operands.Select(Reference).ToArray();
        while (operands.Length > 1 && operands.Sum(operand => operand.Text.Length) > MaxExpressionLength)
        {
            var longest = Array.IndexOf(operands, operands.OrderByDescending(operand => operand.Text.Length).First());
            if (_inScope.ContainsKey(op.Operands[longest])) break;
            operands[longest] = Declare(op.Operands[longest], operands[longest], null);
        }

        return _syntax.Spell(op, operands);
    }

    private void Line(string line)
    {
        if (_remark is not null)
        {
            writer.Blank();
            writer.Line("// " + _remark);
            _remark = null;
        }

        writer.Line(line);
    }
}
