using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Runs the guard's own routines for the tube and the rows at build time, with the tables as written. With
/// <see cref="OuterArithmetic"/>, each result holds that of every step whose measurement lies in the given box.
/// </summary>
internal sealed class GuardRun
{
    /// <summary>In the units of a <see cref="WorkBudget"/>.</summary>
    private const int CostOfOperation = 12;

    private readonly GuardFrame _guard;
    private readonly Interpreter _interpreter;
    private readonly WorkBudget _budget;
    private readonly TubeRoutines _tubes;
    private readonly Procedure _findTube, _encloseRows;
    private readonly List<RangeRow> _rows = [];
    private readonly GuardedChain[] _chainOfRow;
    private bool _startIsKnown;

    public GuardRun(GuardDesign design, Arithmetic arithmetic, WorkBudget budget)
    {
        _guard = GuardFrame.Alone(design);
        (_interpreter, _budget) = (new(arithmetic, _guard.Ports, [_guard.Controller.SampleTime]), budget);
        _tubes = new(_guard);
        _findTube = AddFindTube();
        _chainOfRow = [.. design.Chains.SelectMany(chain => chain.Rows.Select(_ => chain))];

        // With no method and no last sample, which only help. The rows from the ranges depend on neither.
        var (store, observer) = (new RowStore(_guard, hasMeasuredRows: false), new Observer(_guard));
        var agrees = _guard.Module.Scratch("SampleAgrees", Scalar.Truth);
        _encloseRows = new ChainRoutines(
            _guard, new(_guard), new(_guard), store, observer, new(_guard.Controller), agrees, measured: null).AddKeepAll();
        _interpreter.Replace(store.Keep, (given, _) => _rows.Add(new(
            _chainOfRow[_rows.Count], _startIsKnown, given[0].Value.High,
            given[1].Value, _interpreter[store.Slopes].ToArray())));
        _interpreter.Replace(observer.Report, (given, _) => _startIsKnown = given[0].Value.IsBounded);
    }

    /// <summary>The tube that was last found.</summary>
    public Interval[] Tube => _interpreter[_guard.Tube].ToArray();

    /// <summary>A row for each barrier, near or far. Null where no tube is found.</summary>
    /// <param name="measured">With the parameters and the inputs, it must lie in the envelope, if there is one.</param>
    /// <param name="inputs">U.</param>
    public IReadOnlyList<RangeRow>? Rows(Interval[] measured, Interval[] parameters, Interval[] inputs)
    {
        _interpreter[_guard.Ports.ParameterValues].CopyFrom(parameters);
        _interpreter[_guard.Inputs].CopyFrom(inputs);
        _rows.Clear();
        var hasTube = _interpreter.Run(_findTube, measured).Value == 1;
        if (hasTube) _interpreter.Run(_encloseRows, measured, true);
        _budget.Spend(CostOfOperation * _interpreter.Operations);
        _interpreter.Operations = 0;
        return hasTube ? [.. _rows] : null;
    }

    private Procedure AddFindTube()
    {
        var code = _guard.Module.Begin("FindTubeAround", _guard.Ports.StateIn);
        var point = code.Reserve("point", _guard.Point);
        code.Cells(point).Assign(_guard.Measurement);
        code.Run(_tubes.StartAround, point, _guard.Start);
        _tubes.ChangeStart(code);
        code.Return(code.Call(_tubes.FindTube, _guard.Start, _guard.Design.Envelope is null ? Op.False : Op.True));
        return code.Finish("The tube of a step in the envelope.");
    }

    /// <summary>Stands where the search does, and passes on each chain's least link.</summary>
    private sealed class Observer(GuardFrame guard) : IRowObserver
    {
        public Procedure Report { get; } =
            guard.Module.Begin("Report", Variable.Parameter("leastLink", Scalar.Interval)).Finish("Is replaced.");

        public Op Observe(Routine code, EnclosedRow row)
        {
            code.Run(Report, row.LeastLink);
            return 0;
        }
    }
}

/// <summary>A row from the ranges: drift + Σ slope·u ≥ need.</summary>
/// <param name="StartIsKnown">Whether every link has an enclosure where the sample starts.</param>
/// <param name="Need">−∞ for a barrier that needs no row.</param>
internal sealed record RangeRow(GuardedChain Chain, bool StartIsKnown, double Need, Interval Drift, Interval[] Slopes);
