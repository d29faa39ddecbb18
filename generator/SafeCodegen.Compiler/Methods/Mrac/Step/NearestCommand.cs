using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>The command, from the nominal one clipped to the input limits, and the input that it amounts to.</summary>
internal sealed class NearestCommand
{
    private readonly StepValues _step;
    private readonly Op[] _given;
    private Op[] _input = [];

    public NearestCommand(StepValues step)
    {
        _step = step;
        _given = Code.LetAll(Inputs.Locals("nominal"), step.Frame.Ports.Nominal.Values);
        var wanted = _given.Select((given, j) => Op.Select(NominalIsInput, step.Lambda.Values[j] * given, step.Feedback[j] + given));
        Wanted = Code.LetAll(Inputs.Locals("wanted"), wanted);
        var bounds = Enumerable.Range(0, Inputs.Count)
            .Select(j => (Low: Bound(j, "lowest", LimitsOf(j).Low), High: Bound(j, "highest", LimitsOf(j).High))).ToList();
        Lowest = [.. bounds.Select(bound => bound.Low)];
        Highest = [.. bounds.Select(bound => bound.High)];
        Cells = Code.DeclareAll(Inputs.Locals("command"), Wanted.Select((value, j) => Op.Clamp(value, Lowest[j], Highest[j])));

        // A limit or a constraint would hide a nominal that is not finite.
        step.Flags.Watch(Wanted);
    }

    public IReadOnlyList<Cell> Cells { get; }

    public IReadOnlyList<Op> Value => Cells.Values();

    /// <summary>The nominal command, before any limit.</summary>
    public IReadOnlyList<Op> Wanted { get; }

    /// <summary>The command at each input's lower limit, which may be infinite.</summary>
    public IReadOnlyList<Op> Lowest { get; }

    public IReadOnlyList<Op> Highest { get; }

    /// <summary>The inputs that have a limit.</summary>
    public IEnumerable<int> Limited => Enumerable.Range(0, Inputs.Count).Where(j => _step.Frame.Spec.Inputs[j].Limits is not null);

    private Routine Code => _step.Code;

    private StructShape Inputs => _step.Frame.Ports.Input;

    private Op NominalIsInput => _step.Frame.Ports.NominalIsInput.Value;

    /// <summary>u = v / λ̂. It is the nominal input itself where that passes, and a limit itself where it saturates.</summary>
    public Op[] Input()
    {
        var passes = Vectors.Each(Inputs.Count, j => Op.Same(Value[j], Wanted[j]));
        var input = Vectors.Each(Inputs.Count, j => Op.Select(NominalIsInput & passes[j], _given[j], Value[j] * _step.InverseLambda[j]));
        foreach (var j in Limited)
        {
            Code.Name(Inputs.Names[j] + " passes", passes[j]);
            var (low, high) = (Op.Bound(LimitsOf(j).Low), Op.Bound(LimitsOf(j).High));
            var atLow = Code.Let(Inputs.Names[j] + " at low", low.Kind == OpKind.Constant ? Value[j] <= Lowest[j] : Op.False);
            var atHigh = Code.Let(Inputs.Names[j] + " at high", high.Kind == OpKind.Constant ? Value[j] >= Highest[j] : Op.False);
            input[j] = Op.Select(atLow, low, Op.Select(atHigh, high, Op.Clamp(input[j], low, high)));
            _step.Flags.Raise(StatusFlags.Saturated, atLow | atHigh);
            _step.Flags.Raise(StatusFlags.Modified, !passes[j]);
        }

        return _input = Code.LetAll(Inputs.Names, Inputs.Names.Zip(input, Code.NameAsInSpec));
    }

    /// <summary>The reference r that an input amounts to: the one from <see cref="Input"/>, or another in its place.</summary>
    public Op[] ReferenceFor(IReadOnlyList<Op> applied)
    {
        var command = applied.Select((input, j) =>
            input.Equals(_input[j]) ? Value[j] : Op.Select(Op.Same(input, _input[j]), Value[j], _step.Lambda.Values[j] * input));
        return Code.LetAll(Inputs.Locals("reference"), command.Minus(_step.Feedback));
    }

    private ValueRange LimitsOf(int input) =>
        _step.Frame.Spec.Inputs[input].Limits ?? new(double.NegativeInfinity, double.PositiveInfinity);

    private Op Bound(int input, string side, double limit) =>
        double.IsInfinity(limit) ? Op.Bound(limit) : Code.Let($"{Inputs.Names[input]} {side}", limit * _step.Lambda.Values[input]);
}
