using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// The two rows of each near barrier, from the ranges and from the measurement. Either proves the barrier for an input
/// in U with Σ min(low·(u − kink), high·(u − kink)) ≥ need. The kink is 0 for the first, and u⁻ for the second.
/// </summary>
internal sealed class RowStore
{
    /// <summary>The roundings between a link's least value and its need.</summary>
    private const int RoundingsOfNeed = 8;

    private readonly GuardFrame _guard;
    private readonly Variable _count, _rangeNeeds, _slopes, _barriers, _startsInDoubt;
    private readonly Variable? _measuredNeeds;

    public RowStore(GuardFrame guard, bool hasMeasuredRows)
    {
        _guard = guard;
        var module = guard.Module;
        Capacity = RowSolverCalls.CountRows(guard.Design.Chains.Select(chain => chain.Chain));
        Slopes = module.Scratch("RowSlopes", guard.InputBox);
        _count = module.Scratch("RowCount", Scalar.Index) with { IsUniform = true };
        _rangeNeeds = module.Scratch("RangeNeeds", DataType.Array(Scalar.Number, Capacity)) with { Blank = NoRow };
        _slopes = module.Scratch("KeptSlopes", DataType.Array(Scalar.Interval, Capacity * InputCount));
        _barriers = module.Scratch("RowBarriers", DataType.Array(Scalar.Index, Capacity)) with { IsUniform = true };
        _startsInDoubt = module.Scratch("StartsInDoubt", DataType.Array(Scalar.Truth, Capacity)) with { Blank = Op.False };
        if (hasMeasuredRows) _measuredNeeds = module.Scratch("MeasuredNeeds", DataType.Array(Scalar.Number, Capacity));
        (NeedOf, Keep) = (AddNeedOf(), AddKeep());
    }

    /// <summary>The need of a controller of a fleet where only its neighbours have a row. No upper end is ever that.</summary>
    public static Op NoRow => -Op.Infinity;

    public int Capacity { get; }

    /// <summary>b, of the row that is about to be kept.</summary>
    public Variable Slopes { get; }

    /// <summary>(last link over X₀, floor), giving the least ψ' that will do.</summary>
    public Procedure NeedOf { get; }

    /// <summary>
    /// (need, a, [ψ' under the last input,] barrier, startsSafe). A need of −∞ from a safe start keeps no row.
    /// </summary>
    public Procedure Keep { get; }

    public bool HasMeasuredRows => _measuredNeeds is not null;

    public Op Count => _count.Value;

    private int InputCount => _guard.Ports.Input.Count;

    public Op NeedFromRanges(Op row) => _rangeNeeds[row];

    public Op NeedFromMeasurement(Op row) => _measuredNeeds![row];

    public Op[] SlopesOf(Op row) => Vectors.Each(InputCount, j => _slopes[(row * InputCount) + j]);

    /// <summary>See <see cref="BarrierVerdicts"/>.</summary>
    public Op BarrierOf(Op row) => _barriers[row];

    /// <summary>Whether a link may be negative already, so that meeting the row proves nothing.</summary>
    public Op StartsInDoubt(Op row) => _startsInDoubt[row];

    public void Clear(Routine code) => code[_count].Value = 0;

    private static Variable Number(string name) => Variable.Parameter(name, Scalar.Number);

    private static Variable Range(string name) => Variable.Parameter(name, Scalar.Interval);

    private Procedure AddNeedOf()
    {
        var (last, floor) = (Range("lastLink"), Number("floor"));
        var code = _guard.Module.Begin("NeedOf", last, floor);
        var room = (last.Value.Low * (1 - (RoundingsOfNeed * (Op)Limit.Epsilon))) - floor.Value;

        // The quick maximum gives its second argument for a NaN, so a link that is not known still gets a row.
        code.Return(-Op.Greater(code.Let("room", room), 0) / _guard.Design.Timing.Hold);
        return code.Finish("The least ψ' that keeps ψ above its floor for a sample.");
    }

    private Procedure AddKeep()
    {
        var (need, drift, measured) = (Number("need"), Range("drift"), Range("measuredRate"));
        var barrier = Variable.Parameter("barrier", Scalar.Index);
        var startsSafe = Variable.Parameter("startsSafe", Scalar.Truth);
        Variable[] rates = _measuredNeeds is null ? [drift] : [drift, measured];
        var code = _guard.Module.Begin("KeepRows", [need, .. rates, barrier, startsSafe]);
        using (code.When(!(startsSafe.Value & Op.Same(need.Value, NoRow)), "is needed"))
        {
            var row = code.Let("row", code[_count].Value);
            for (var j = 0; j < InputCount; j++) code[_slopes, (row * InputCount) + j].Value = Slopes.Values[j];
            code[_rangeNeeds, row].Value = (need.Value - drift.Value).High;
            if (_measuredNeeds is not null) code[_measuredNeeds, row].Value = (need.Value - measured.Value).High;
            (code[_barriers, row].Value, code[_startsInDoubt, row].Value) = (barrier.Value, !startsSafe.Value);
            code[_count].Value = row + 1;
        }

        return code.Finish("Keeps one barrier's rows, with the slopes that were just set.");
    }
}
