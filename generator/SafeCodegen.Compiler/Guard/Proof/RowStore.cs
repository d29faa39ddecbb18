using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// The two rows of each near barrier, from the ranges and from the measurement, and the solver that meets them.
/// </summary>
internal sealed class RowStore
{
    /// <summary>What is left of the gap after a step.</summary>
    private const double GapDecay = 0.98;

    /// <summary>The roundings between a link's least value and its need.</summary>
    private const int RoundingsOfNeed = 8;

    /// <summary>
    /// Solving takes each barrier's milder row, then all from the ranges, then all from the measurement.
    /// </summary>
    private const int Milder = 0, FromMeasurement = 2;

    private readonly GuardFrame _guard;
    private readonly RowSolverCalls _solver;
    private readonly Variable _count, _rangeNeeds, _slopes, _allHold, _linksHold, _mayInherit;
    private readonly (Variable Needs, Variable IsMilder)? _measured;

    public RowStore(GuardFrame guard, RowSolverCalls solver, bool hasMeasuredRows)
    {
        (_guard, _solver) = (guard, solver);
        var module = guard.Module;
        var capacity = RowSolverCalls.CountRows(guard.Design.Chains.Select(chain => chain.Chain));
        Wanted = module.Scratch("WantedInput", guard.Ports.Input);
        Slopes = module.Scratch("RowSlopes", guard.InputBox);
        LearnsGaps = module.Scratch("LearnsGaps", Scalar.Truth);
        _count = module.Scratch("RowCount", Scalar.Index) with { IsUniform = true };
        _rangeNeeds = module.Scratch("RangeNeeds", DataType.Array(Scalar.Number, capacity)) with { Blank = NoRow };
        _slopes = module.Scratch("KeptSlopes", DataType.Array(Scalar.Interval, capacity * InputCount));
        _allHold = module.Scratch("RowsHold", Scalar.Truth);
        _linksHold = module.Scratch("LinksHold", Scalar.Truth);
        _mayInherit = module.Scratch("MayInheritProof", Scalar.Truth);
        if (hasMeasuredRows)
        {
            _measured = (
                module.Scratch("MeasuredNeeds", DataType.Array(Scalar.Number, capacity)),
                module.Scratch("MeasuredIsMilder", DataType.Array(Scalar.Truth, capacity)));
        }

        (Admit, Keep, Solve) = (AddAdmit(), AddKeep(), AddSolve());
    }

    /// <summary>u₁.</summary>
    public Variable Wanted { get; }

    /// <summary>b, of the row that is about to be kept.</summary>
    public Variable Slopes { get; }

    /// <summary>Whether <see cref="Keep"/> updates the gaps.</summary>
    public Variable LearnsGaps { get; }

    /// <summary>(last link, least link, floor, isUnchanged) over X₀, giving the need.</summary>
    public Procedure Admit { get; }

    /// <summary>
    /// (need, a, [ψ' under the last input,] the model's ψ', gap), giving the next gap. A need of −∞ keeps no row.
    /// </summary>
    public Procedure Keep { get; }

    /// <summary>(ref input), giving whether it has been set to one in U that meets a row of every barrier.</summary>
    public Procedure Solve { get; }

    /// <summary>The need of a controller of a fleet where only its neighbours have a row. No upper end is ever that.</summary>
    private static Op NoRow => -Op.Infinity;

    private int InputCount => _guard.Ports.Input.Count;

    public void Clear(Routine code)
    {
        code[_count].Value = 0;
        foreach (var flag in new[] { _allHold, _linksHold, _mayInherit }) code[flag].Value = Op.True;
    }

    /// <summary>Whether every barrier has a row that holds at u₁.</summary>
    public Op HoldAtWanted(Routine code) => code[_allHold].Value;

    /// <summary>Whether every link is known to be at least 0 now, which the theorem starts from.</summary>
    public Op StartsSafe(Routine code, Op lastStepWasProved) =>
        code[_linksHold].Value | (code[_mayInherit].Value & lastStepWasProved);

    private static Variable Number(string name) => Variable.Parameter(name, Scalar.Number);

    private static Variable Range(string name) => Variable.Parameter(name, Scalar.Interval);

    private Procedure AddAdmit()
    {
        var (last, least, floor) = (Range("lastLink"), Range("leastLink"), Number("floor"));
        var isUnchanged = Variable.Parameter("isUnchanged", Scalar.Truth);
        var code = _guard.Module.Begin("NeedOf", last, least, floor, isUnchanged);
        using (code.When(!(least.Value.Low >= 0), "in doubt"))
        {
            code[_linksHold].Value = Op.False;
            using (code.Briefly(!(isUnchanged.Value & (least.Value.High >= 0)))) code[_mayInherit].Value = Op.False;
        }

        var room = (last.Value.Low * (1 - (RoundingsOfNeed * (Op)Limit.Epsilon))) - floor.Value;

        // The quick maximum gives its second argument for a NaN, so a link that is not known still gets a row.
        code.Return(-Op.Greater(code.Let("room", room), 0) / StepConstants.SampleTime);
        return code.Finish(
            "The least ψ' that keeps ψ above its floor for a sample. "
            + "It also notes whether the links are known to hold.");
    }

    private Procedure AddKeep()
    {
        var (need, drift, measured) = (Number("need"), Range("drift"), Range("measuredRate"));
        var (expected, gap) = (Number("expectedRate"), Number("gap"));
        var code = _guard.Module.Begin(
            "KeepRows", _measured is null ? [need, drift, expected, gap] : [need, drift, measured, expected, gap]);
        var (row, wanted, slopes) = (code.Let("row", code[_count].Value), Wanted.Values, Slopes.Values);
        for (var j = 0; j < InputCount; j++) code[_slopes, (row * InputCount) + j].Value = slopes[j];
        var pushes = slopes.Select((slope, j) => wanted[j] * slope);
        var best = code.Declare("leastRate", IntervalLowering.Sum([drift.Value, .. pushes]).Low);
        if (_measured is var (needs, isMilder))
        {
            var last = _guard.LastInput.Values;
            var moves = slopes.Select((slope, j) => slope * (Op.Interval(wanted[j], wanted[j]) - last[j]));
            var fromMeasurement = code.Let("leastMeasuredRate", IntervalLowering.Sum([measured.Value, .. moves]).Low);
            var helps = code.Let("helps", (fromMeasurement > -Op.Infinity) & !(best.Value >= fromMeasurement));
            (code[needs, row].Value, code[isMilder, row].Value) = ((need.Value - measured.Value).High, helps);
            using (code.Briefly(helps)) best.Value = fromMeasurement;
        }

        using (code.When(need.Value > -Op.Infinity, "is needed"))
        {
            (code[_rangeNeeds, row].Value, code[_count].Value) = ((need.Value - drift.Value).High, row + 1);
            using (code.Briefly(!(best.Value >= need.Value))) code[_allHold].Value = Op.False;
        }

        code.Remark(
            "The gap follows how far the proof falls short of the model, and the method keeps that far back.");
        using (code.Briefly(!LearnsGaps.Value)) code.Return(gap.Value);
        var found = code.Let("found", expected.Value - best.Value);
        var left = Op.Greater((GapDecay * gap.Value) - Op.Sqrt(Limit.Smallest), 0);
        code.Return(Op.Select(found < Limit.Largest, Op.Greater(found, code.Let("left", left)), left));
        return code.Finish("Keeps one barrier's rows, with the slopes that were just set, and gives its next gap.");
    }

    private Procedure AddSolve()
    {
        var input = Variable.Parameter("input", _guard.Ports.Input, Passing.Ref);
        var code = _guard.Module.Begin("SolveRows", input);
        var box = _guard.Inputs.Values;
        var choice = Op.Index(Milder);
        using (_measured is null ? default : code.Loop("choice", FromMeasurement + 1, out choice))
        {
            _solver.Begin(code, Wanted.Values, [.. box.Select(side => side.Low)], [.. box.Select(side => side.High)]);
            using (code.Loop("row", _count.Value, out var row)) Pose(code, row, choice);
            using (code.When(_solver.Prove(code), "proved"))
            {
                _solver.CopyAnswer(code, code.Cells(input));
                code.Return(Op.True);
            }
        }

        code.Return(Op.False);
        return code.Finish(
            "Looks in U for the input nearest to u₁ that meets a row of every barrier, "
            + "with rounding counted against it.",
            Hints.KeepApart);
    }

    private void Pose(Routine code, Op row, Op choice)
    {
        code.Continue(Op.Same(_rangeNeeds[row], NoRow));
        var isMeasured = _measured is var (_, isMilder)
            ? code.Let("isMeasured", Op.Same(choice, FromMeasurement) | (Op.Same(choice, Milder) & isMilder[row]))
            : Op.False;
        var kept = Vectors.Each(InputCount, j => _slopes[(row * InputCount) + j]);
        var slopes = code.LetAll(_guard.InputBox.Locals("slope"), kept);
        _solver.AddRow(
            code,
            Op.Select(isMeasured, _measured?.Needs[row] ?? 0, _rangeNeeds[row]),
            [.. slopes.Select(slope => slope.Low)],
            [.. slopes.Select(slope => slope.High)],
            [.. _guard.LastInput.Values.Select(last => Op.Select(isMeasured, last, 0))]);
    }
}
