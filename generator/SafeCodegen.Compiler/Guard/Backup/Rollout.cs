using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Moves the working set to the horizon: under the queued inputs, then any candidate in U, then the law.</summary>
internal sealed class Rollout
{
    /// <summary>The moments at which the set is noted for people to see.</summary>
    private const int MostMoments = 8;

    private readonly SetFrame _frame;
    private readonly BodyFrame _body;
    private readonly RolloutSchedule _stages;

    public Rollout(SetFrame frame, BodyFrame body, PieceAdvance advance, RolloutSchedule stages, BackupLaw law, IReadOnlyList<Chain> margins)
    {
        (_frame, _body, _stages) = (frame, body, stages);
        var (module, groups) = (frame.Module, margins.Sum(MarginRows.GroupsOf));
        Rows = new(frame, 2 * stages.PieceCount * groups, groups);
        var keepAll = new MarginRows(frame, body, Rows, margins).KeepAll;
        var sketch = DataType.Array(Scalar.Number, MomentCount * frame.Spec.States.Count);
        (SketchLow, SketchHigh) = (module.Scratch("SketchLow", sketch), module.Scratch("SketchHigh", sketch));
        (Blocker, Stage) = (module.Scratch("RolloutBlocker", Scalar.Index), module.Scratch("RolloutStage", Scalar.Index));

        var turn = body.Turned.Count == 0 ? null : AddTurn();
        var lawInput = Variable.Parameter("lawInput", frame.Ports.Input);
        var code = module.Begin("RollOut", lawInput);
        if (turn is not null) code.Run(turn);
        advance.Begin(code);
        Rows.Begin(code, lawInput.Values);
        code[Blocker].Value = -1;
        using (code.Loop("stage", stages.StageCount, out var stage))
        {
            code[Stage].Value = stage;
            using (code.When(stage > 0, "is the law's"))
            {
                var period = frame.Design.StagesPerReduction;
                using (period == 1 ? default : code.When(Op.Same((stage - 1) / period * period, stage - 1), "reduces")) frame.Reduce(code);
                code.Run(law.OverSet);
            }

            advance.Over(code, OfStage(code, stage, "first piece", run => run.Start), OfStage(code, stage, "piece count", run => run.Count), _ =>
            {
                code[Blocker].Value = code.Call(keepAll);
                using (code.Briefly(code[Blocker].Value >= 0)) code.Return(Op.False);
            });
            Sketch(code, stage);
        }

        code.Return(Op.True);
        Run = code.Finish("Encloses every motion up to the horizon, and keeps its rows. False where it stops short, which leaves no plan.");
    }

    /// <summary>(the law's own input), giving false where it stopped short.</summary>
    public Procedure Run { get; }

    public PlanRows Rows { get; }

    /// <summary>Evenly spread over the stages. The last is the horizon.</summary>
    public int MomentCount => Math.Min(MostMoments, _stages.StageCount);

    /// <summary>The states' lower ends, moment after moment.</summary>
    public Variable SketchLow { get; }

    public Variable SketchHigh { get; }

    /// <summary>The margin that stopped it, or −1.</summary>
    public Variable Blocker { get; }

    /// <summary>The last that it began.</summary>
    public Variable Stage { get; }

    private Procedure AddTurn()
    {
        var (code, forms) = (_frame.Module.Begin("TurnToBodyFrame"), _frame.Forms);
        var ranges = _frame.StateRanges(code);
        var lowering = new LinearLowering(code, symbol => LinearBound.Of(new(symbol, ranges[symbol.Index])), symbol => _frame.PlainRange(symbol));
        foreach (var pair in _body.Turned)
        {
            var bound = lowering.Of(pair.Value);
            forms.Sum(code, bound.Terms(_frame.FormOf));
            forms.Store(code, _frame.FirstNext + pair.Key.Index, bound.Value, bound.Error, bound.Range);
        }

        foreach (var state in _body.Turned.Keys) forms.Swap(code, _frame.FormOf(state), _frame.FirstNext + state.Index, 1);
        return code.Finish("For the rollout: " + string.Join(", and ", _body.Turned.Select(pair => $"{pair.Value} takes the place of {pair.Key}")) + ".");
    }

    private Op OfStage(Routine code, Op stage, string name, Func<PieceRun, int> part)
    {
        Op[] values = [.. _stages.Runs.Select(run => Op.Index(part(run)))];
        if (values.Distinct().Count() == 1) return values[0];
        var table = _frame.Module.ConstantArray(name + " by stage", values, values.Length);
        return code.Let(name, table[Op.Select(stage < values.Length, stage, values.Length - 1)]);
    }

    private void Sketch(Routine code, Op stage)
    {
        // The product is kept small, for compilers whose int has 16 bits.
        var apart = _stages.StageCount / MomentCount;
        var left = code.Let("stagesLeft", _stages.StageCount - 1 - stage);
        var back = code.Let("momentsLeft", left / apart);
        using var isMoment = code.When((apart == 1 ? Op.True : Op.Same(back * apart, left)) & (back < MomentCount), "is a moment");
        var start = code.Let("start", (MomentCount - 1 - back) * _frame.Spec.States.Count);
        var ranges = _frame.StateRanges(code);
        var lowering = new IntervalLowering(symbol => ranges[symbol.Index]);
        foreach (var (range, i) in _frame.Spec.States.Select((state, i) => (lowering.Of(_body.Express(state.Symbol)), i)))
            (code[SketchLow, start + i].Value, code[SketchHigh, start + i].Value) = (range.Low, range.High);
    }
}
