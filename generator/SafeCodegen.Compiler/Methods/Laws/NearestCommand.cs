using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>The command nearest to the wish, within the input limits and under one constraint, and the input that it amounts to.</summary>
internal sealed class NearestCommand
{
    private readonly StepValues _step;
    private readonly StructShape _shape;
    private readonly Op[] _wish;
    private readonly Op[] _wanted;
    private readonly Cell[] _command;
    private readonly Dictionary<int, (Op Low, Op High)> _limits = [];

    public NearestCommand(StepValues step)
    {
        (_step, _shape) = (step, step.Model.Input);
        _wish = Code.LetAll(_shape.Locals("wish"), step.Model.Ports.Nominal.Values);
        _wanted = Code.LetAll(_shape.Locals("wanted"), _wish.Select((wish, j) => Op.Select(WishIsInput, step.Lambda.Values[j] * wish, step.Feedback[j] + wish)));
        for (var j = 0; j < _shape.Count; j++)
        {
            if (step.Model.Spec.Inputs[j].Limits is not { } limits) continue;
            var (name, gain) = (_shape.Names[j], step.Lambda.Values[j]);
            _limits[j] = (Code.Let(name + " lowest", limits.Low * gain), Code.Let(name + " highest", limits.High * gain));
        }

        _command = Code.DeclareAll(_shape.Locals("command"),
            _wanted.Select((wanted, j) => _limits.TryGetValue(j, out var limits) ? Op.Clamp(wanted, limits.Low, limits.High) : wanted));

        // Clamping would hide a wish that is not finite. Without limits it reaches the input, which is watched.
        step.StepFlags.Watch(_limits.Keys.Select(j => _wanted[j]));
    }

    public IReadOnlyList<Op> Value => _command.Values();

    private Routine Code => _step.Code;

    private Op WishIsInput => _step.Model.Ports.NominalIsInput.Value;

    /// <summary>Imposes Σ (v &lt; 0 ? below : above)·v ≥ need.</summary>
    public void Constrain(IReadOnlyList<Op> below, IReadOnlyList<Op> above, Op need)
    {
        Code.Remark("The nearest command that meets the constraint.");
        var slopes = Code.LetAll(_shape.Locals("slope"), Value.Select(SlopeAt));
        var shortfall = Code.Let("shortfall", need - Op.Dot(slopes, Value));
        _step.StepFlags.Watch([shortfall]);
        using var unsafeWish = Code.When(shortfall > 0, "fallsShort");
        _step.StepFlags.Raise(StatusFlags.Modified);
        var multiplier = Code.Let("multiplier", shortfall / Op.Dot(slopes, slopes));
        var moved = Code.LetAll(_shape.Locals("moved"), Value.Plus(slopes.Select(slope => multiplier * slope)));
        var sameSlopes = Enumerable.Range(0, moved.Length).Where(j => !below[j].Equals(above[j])).Select(j => Op.Same(SlopeAt(moved[j], j), slopes[j]));
        var unclipped = _limits.Select(limits =>
            Op.Same(Value[limits.Key], _wanted[limits.Key]) & (limits.Value.Low <= moved[limits.Key]) & (moved[limits.Key] <= limits.Value.High));
        Code.Remark("That is exact unless it meets a kink or a limit, no input has any grip, or a huge wish leaves only rounding after the move.");
        var isWellPosed = Code.Let("wellPosed", (multiplier < Op.Infinity) & (shortfall < (Op)Limit.MostCancellation * (Op.Abs(need) + Constants.Delta)));
        var checks = sameSlopes.Concat(unclipped).ToList();
        var isExact = checks.Count == 0 ? isWellPosed : isWellPosed & Code.Let("samePiece", Op.Reduce(checks, (a, b) => a & b));
        using (Code.When(isExact, "oneMoveIsExact")) _command.Assign(moved);
        using (Code.Otherwise("needsSolver")) Solve(below, above, need);

        Op SlopeAt(Op command, int j) => Op.Select(command < 0, below[j], above[j]);
    }

    /// <summary>u = v / λ̂. It is the wished input itself where that passes, and a limit itself where it saturates.</summary>
    public Op[] Input()
    {
        var input = Vectors.Each(_shape.Count, j => Op.Select(WishIsInput & Op.Same(Value[j], _wanted[j]), _wish[j], Value[j] * _step.InverseLambda[j]));
        foreach (var j in _limits.Keys)
        {
            var limits = _step.Model.Spec.Inputs[j].Limits!.Value;
            var (atLow, atHigh) = (Code.Let(_shape.Names[j] + " at low", Value[j] <= _limits[j].Low), Code.Let(_shape.Names[j] + " at high", Value[j] >= _limits[j].High));
            input[j] = Op.Select(atLow, limits.Low, Op.Select(atHigh, limits.High, Op.Clamp(input[j], limits.Low, limits.High)));
            _step.StepFlags.Raise(StatusFlags.Saturated, atLow | atHigh);
            _step.StepFlags.Raise(StatusFlags.Modified, !Op.Same(Value[j], _wanted[j]));
        }

        return Code.LetAll(_shape.Names, _shape.Names.Zip(input, Code.NameAsInSpec));
    }

    private void Solve(IReadOnlyList<Op> below, IReadOnlyList<Op> above, Op need)
    {
        IReadOnlyList<Op>[] problem =
        [
            _wanted, below, above,
            Vectors.Each(_shape.Count, j => _limits.TryGetValue(j, out var limits) ? limits.Low : -Op.Infinity),
            Vectors.Each(_shape.Count, j => _limits.TryGetValue(j, out var limits) ? limits.High : Op.Infinity),
        ];
        var (feasible, point) = _step.Memory.Solver.Solve(Code, problem, need);
        _step.StepFlags.Raise(StatusFlags.Infeasible, !feasible);
        _command.Assign(point);
    }
}
