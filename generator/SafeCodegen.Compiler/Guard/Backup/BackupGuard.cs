using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// At each step, makes a plan: an input after which the law keeps every barrier up to the horizon. Where there is none, it
/// follows the last plan for as long as that lasts.
/// </summary>
internal sealed class BackupGuard
{
    public const string Summary =
        "Each step proves that the backup law would keep every barrier up to the horizon, for every plant of the spec, or follows the last such plan.";

    private static readonly Variable IsStart = Variable.Parameter("isStart", Scalar.Truth);

    private readonly SetFrame _frame;
    private readonly BarrierVerdicts _verdicts;
    private readonly RolloutSchedule _stages;
    private readonly BackupLaw _law;
    private readonly Rollout _rollout;
    private readonly ParameterMemory _memory;
    private readonly Variable _lastInput, _age, _terms, _planLow, _planHigh, _blocker, _blockedAfter, _isRolledOut, _hasPlan, _planned;

    /// <param name="margins">Chains of one link.</param>
    /// <param name="theta">Takes the middle of Θ.</param>
    /// <param name="lastInput">What the last step returned, or the app applied.</param>
    public BackupGuard(ControllerFrame controller, SetDesign design, IReadOnlyList<Chain> margins, Variable theta, Variable lastInput)
    {
        var schedule = new Schedule(design.Spec, design.LongestPiece);
        var stages = _stages = new(design.Spec, schedule);
        var frame = _frame = new(controller, design, schedule, shelfCount: 1);
        var advance = new PieceAdvance(frame, design.Rates);
        (Observer, _verdicts, _lastInput) = (new(frame, advance, stages.Runs[0], theta), new(controller), lastInput);
        var body = BodyFrame.For(design);
        _law = new(frame, body);
        _rollout = new(frame, body, body.Turned.Count == 0 ? advance : new(frame, body.Rates), stages, _law, margins);
        _memory = new(frame, "plan");
        var module = frame.Module;
        _age = module.State("PlanAge", Scalar.Index, "The steps since the last plan, up to its end.", Op.Index(stages.Ticks));
        _terms = module.State("PlanTerms", _law.Terms, "What that plan fixed.");
        _planLow = module.State("PlanLow", _rollout.SketchLow.Type, "Its sets' lower corners.");
        _planHigh = module.State("PlanHigh", _rollout.SketchLow.Type, "Their upper corners.");
        _blocker = module.State("BlockedBy", Scalar.Index, "What stopped the last rollout.", Op.Index(-1));
        _blockedAfter = module.State("BlockedAfter", Scalar.Number, "When it did.");
        (_isRolledOut, _hasPlan) = (module.Scratch("IsRolledOut", Scalar.Truth), module.Scratch("HasNewPlan", Scalar.Truth));
        _planned = module.Scratch("PlannedInput", frame.Ports.Input);
        var load = AddLoad();
        var plan = AddPlan(load, new PlanSearch(frame, _rollout.Rows, lastInput, stages.Ticks).Add(AddRollOut(load), AddOffer()));
        Step = AddStep(plan, AddStillHolds(margins));
        Members = new(_verdicts.Readout, AddIsProvableStart(plan));
    }

    public SetObserver Observer { get; }

    /// <summary>
    /// (state as the law reads it, isMeasured, ref input), from the nominal input. It gives Backup, Unproved or neither. Where
    /// the nominal input is not finite, the law's own takes its place.
    /// </summary>
    public Procedure Step { get; }

    public GuardMembers Members { get; }

    public IEnumerable<Readout> Readouts =>
    [
        new("Reserve", "The seconds for which the last plan still keeps every barrier. 0 where there is none.",
            Op.Select(_age.Value < _stages.Ticks, Op.Greater(Op.Named("Horizon") - (_age.Value.As(Scalar.Number) * _stages.ShortestSample), 0), 0)),
        new("PlanLow", $"The lower corner of the last plan's set, at {NumberText.Of(_rollout.MomentCount)} even moments that end at the horizon: a state for each.", _planLow),
        new("PlanHigh", "The upper corner of the last plan's set, at the same moments as the lower: a state for each.", _planHigh),
        new("BlockedBy", "Why the last step made no plan: the index of a margin, their count where the set could not be enclosed, "
            + "or one more where no input meets all margins at once. Less than 0 after a plan.", _blocker.Value),
        new("BlockedAfter", "How many seconds into the horizon the last step's plan was blocked.", _blockedAfter.Value),
    ];

    /// <summary>The plant has not got the plan's inputs, or is not the one that it was made for.</summary>
    public void Abandon(Routine code)
    {
        code[_age].Value = _stages.Ticks;
        _verdicts.ProveNone(code);
    }

    private Procedure AddLoad()
    {
        var code = _frame.Module.Begin("LoadSet", _frame.Ports.StateIn, IsStart);
        using (code.When(IsStart.Value, "is start")) Observer.LoadStart(code, _frame.Ports.StateIn);
        using (code.Otherwise("is later")) Observer.Load(code);
        return code.Finish("Makes the working set the observer's, or that of a first step.");
    }

    private Procedure AddRollOut(Procedure load)
    {
        var lawInput = Variable.Parameter("lawInput", _frame.Ports.Input);
        var code = _frame.Module.Begin("RollOutFromNow", _frame.Ports.StateIn, IsStart, lawInput);
        code.Run(load, _frame.Ports.StateIn, IsStart.Value);
        code[_isRolledOut].Value = code.Call(_rollout.Run, lawInput);
        code.Return(code[_isRolledOut].Value);
        return code.Finish("Rolls out the box that the search has chosen.");
    }

    private Procedure AddOffer()
    {
        var (spec, input) = (_frame.Spec, Variable.Parameter("input", _frame.Ports.Input));
        var code = _frame.Module.Begin("Offer", IsStart, input);
        var isAllowed = Op.All(input.Values.Select((value, j) => Op.Same(value, InputReach.Clamp(value, spec.Inputs[j], spec, _lastInput.Values[j]))));
        using (code.When(!(_isRolledOut.Value & isAllowed & code.Call("meetsRows", _rollout.Rows.Holds, input)), "has none"))
        {
            code[_rollout.Blocker].Value = _frame.Ports.Margins.Count + 1;
            code.Return(Op.False);
        }

        code[_hasPlan].Value = Op.True;
        code.Cells(_planned).Assign(input.Values);
        using (code.When(!IsStart.Value, "is a step"))
        using (code.Loop("entry", _planLow.Type.Length!.Value, out var entry))
            code.Cells([_planLow, _planHigh], entry).Assign(code.Cells([_rollout.SketchLow, _rollout.SketchHigh], entry).Values());
        code.Return(Op.True);
        return code.Finish("Makes an input the planned one, if it is within its limits and meets every row of the last rollout.");
    }

    private Procedure AddPlan(Procedure load, Procedure search)
    {
        var (ports, nominal) = (_frame.Ports, Variable.Parameter("nominal", _frame.Ports.Input));
        var code = _frame.Module.Begin("Plan", ports.StateIn, IsStart, nominal);
        (code[_hasPlan].Value, code[_isRolledOut].Value) = (Op.False, Op.False);
        code.Run(load, ports.StateIn, IsStart.Value);
        _law.Propose(code);
        var (middle, lawInput) = (code.Reserve("middle", ports.State), code.Reserve("lawInput", ports.Input));
        code.Cells(middle).Assign([.. _frame.StateRanges(code).Select(Intervals.Middle)]);
        code.Run(_law.AtPoint, middle, _law.Proposed, _lastInput, lawInput);
        code.Run(search, ports.StateIn, IsStart.Value, nominal, lawInput);
        code.Return(code[_hasPlan].Value);
        return code.Finish("Looks for an input near the nominal one, after which the law keeps every barrier up to the horizon.");
    }

    private Procedure AddStillHolds(IReadOnlyList<Chain> margins)
    {
        var code = _frame.Module.Begin("PlanStillHolds");
        var holds = (_age.Value < _stages.Ticks) & _memory.Agrees(_frame.Spec.Parameters.Select(each => each.Symbol).Where(IsUsed), null, _age.Value);
        using (code.Briefly(!holds)) code.Return(Op.False);
        foreach (var written in _memory.Tables)
        {
            var table = _frame.Controller.TableFor(written)!;
            using var rows = ControllerFrame.EachRow(code, table);
            var columns = margins.Where(margin => margin.Barrier?.Table == written).SelectMany(SymbolsOf);
            using (code.Briefly(table.IsOn & !_memory.Agrees(columns, written, _age.Value))) code.Return(Op.False);
        }

        code.Return(Op.True);
        return code.Finish("Whether the last plan has time left, and allowed for the parameters and rows as they now are.");

        static IEnumerable<Symbol> SymbolsOf(Chain margin) => margin.Margin.Value.Symbols().Concat(margin.Barrier?.Unless?.Symbols() ?? []);

        bool IsUsed(Symbol parameter) =>
            margins.SelectMany(SymbolsOf).Contains(parameter) || Traversal.Nodes([.. _frame.Design.Rates, .. _frame.Spec.Backup!.Law]).Contains(parameter);
    }

    private Procedure AddStep(Procedure plan, Procedure stillHolds)
    {
        var (ports, input) = (_frame.Ports, Variable.Parameter("input", _frame.Ports.Input, Passing.Ref));
        var isMeasured = Variable.Parameter("isMeasured", Scalar.Truth);
        var code = _frame.Module.Begin("Guard", ports.StateIn, isMeasured, input);
        _verdicts.ProveAll(code);
        using (code.When(code.Call(plan, ports.StateIn, Op.False, input), "has plan"))
        {
            (code[_age].Value, code[_blocker].Value, code[_blockedAfter].Value) = (0, -1, 0);
            code.Cells(_terms).Assign(code.Cells(_law.Proposed).Values());
            _memory.Remember(code);
            code.Cells(input).Assign(code.Cells(_planned).Values());
            code.Return((Op)StatusFlags.Unchanged);
        }

        var period = _frame.Spec.Backup!.SamplesPerUpdate;
        var blocker = code[_rollout.Blocker].Value;
        code[_blocker].Value = Op.Select(blocker < 0, Op.Index(ports.Margins.Count), blocker);
        code[_blockedAfter].Value = code[_rollout.Stage].Value.As(Scalar.Number) * (period * _frame.Spec.SampleTime.Value);

        _memory.ForgetRowsThatAreOff(code);

        code.Remark("Follow the last plan, with its estimates and its schedule.");
        var sinceCandidate = code.Let("sinceCandidate", code[_age].Value);
        using (code.Briefly(sinceCandidate < _stages.Ticks)) code[_age].Value += 1;
        using (code.When(isMeasured.Value & code.Call("stillHolds", stillHolds), "still holds"))
        {
            if (period > 1)
            {
                using var isHeld = code.When(sinceCandidate / period * period < sinceCandidate, "is held");
                code.Cells(input).Assign(_lastInput.Values);
                code.Return((Op)StatusFlags.Backup);
            }

            var isExact = code.Call("isExact", _law.AtPoint, ports.StateIn, _terms, _lastInput, input);
            using (code.Briefly(isExact & _law.EstimatesAreWithin(code, _terms, Observer.State))) code.Return((Op)StatusFlags.Backup);
        }

        Abandon(code);
        code.Run(_law.AtPoint, ports.StateIn, _law.Proposed, _lastInput, input);
        code.Return((Op)StatusFlags.Unproved);
        return code.Finish("Makes a plan, or follows the last one. Where neither can be done it applies the law, and gives Unproved.");
    }

    private Procedure AddIsProvableStart(Procedure plan)
    {
        var code = _frame.Module.Begin("IsProvableStart", _frame.Ports.StateIn);
        var input = code.Reserve("input", _frame.Ports.Input);
        code.Cells(input).Assign([.. _frame.Ports.Input.Names.Select(_ => (Op)Limit.NotANumber)]);
        code.Return(code.Call(plan, _frame.Ports.StateIn, Op.True, input));
        return code.Finish("Whether a first step at this measurement would make a plan.");
    }
}
