using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>The law twice: as a step applies it to a measurement, and as a rollout applies it to every measurement at once.</summary>
internal sealed class BackupLaw
{
    /// <summary>A rollout allows for an estimate that is off by this many times the set's radius as of its step.</summary>
    private const double RoomForEstimates = 2;

    private readonly SetFrame _frame;
    private readonly BodyFrame _body;
    private readonly IReadOnlyList<Expr> _law;
    private readonly List<StateSpec> _estimated;

    public BackupLaw(SetFrame frame, BodyFrame body)
    {
        (_frame, _body) = (frame, body);
        _law = [.. frame.Spec.Backup!.Law.Select(frame.Spec.Plant.Settle)];
        var used = new HashSet<Expr>(Traversal.Nodes(_law));
        _estimated = [.. frame.Spec.States.Where(state => !state.IsMeasured && used.Contains(state.Symbol))];
        var names = frame.Design.Learned.Select(unknown => unknown.Name).Concat(_estimated.Select(state => state.Name));
        Terms = frame.Module.Shape("LawTerms", names, Scalar.Number);
        Proposed = frame.Module.Scratch("ProposedTerms", Terms);
        AtPoint = AddAtPoint();
        OverSet = AddOverSet();
    }

    /// <summary>What a plan fixes: the value of each unknown, and how far off each estimate that the law reads may be.</summary>
    public StructShape Terms { get; }

    /// <summary>Those of the rollout at hand.</summary>
    public Variable Proposed { get; }

    /// <summary>(state, terms, last input, out input), giving whether it is as near to the exact law as a rollout allows.</summary>
    public Procedure AtPoint { get; }

    /// <summary>Moves the queue on, and puts the law's input for the working set into slot 0.</summary>
    public Procedure OverSet { get; }

    private Spec Spec => _frame.Spec;

    /// <summary>Takes the terms from the working set.</summary>
    public void Propose(Routine code)
    {
        var cells = code.Cells(Proposed);
        if (cells.Length == 0) code.Clear(Proposed);
        foreach (var (unknown, k) in _frame.Design.Learned.Select((unknown, k) => (unknown, k)))
            cells[k].Value = Intervals.Middle(_frame.Forms.Range(code, unknown.Name, _frame.FormOf(unknown.Symbol)));
        foreach (var (state, k) in _estimated.Select((state, k) => (state, _frame.Design.Learned.Count + k)))
            cells[k].Value = RoomForEstimates * Intervals.Radius(_frame.Forms.Range(code, state.Name, _frame.FormOf(state.Symbol)));
    }

    /// <summary>Whether each estimate that the law reads is as good as the terms allow for.</summary>
    public Op EstimatesAreWithin(Routine code, Variable terms, Estimate set) => Op.All(_estimated.Select((state, k) =>
    {
        var i = state.Symbol.Index;
        var error = Op.Interval(code[set.Low, i].Value, code[set.High, i].Value) - code[set.Value, i].Value;
        var allowed = code[terms, _frame.Design.Learned.Count + k].Value;
        return (-allowed <= error.Low) & (error.High <= allowed);
    }));

    /// <summary>The most by which the input that a step computes may differ from the exact law.</summary>
    private Op Tolerance(int input, Op size) => Op.Sqrt(Limit.Epsilon) * (_frame.Design.Units[input] + size);

    private Procedure AddAtPoint()
    {
        var (ports, terms) = (_frame.Ports, Variable.Parameter("terms", Terms));
        var last = Variable.Parameter("last", ports.Input);
        var code = _frame.Module.Begin("ApplyLaw", ports.StateIn, terms, last, ports.InputOut);
        _frame.Controller.NameSpecValues(code);
        var lowering = new IntervalLowering(symbol => IntervalLowering.Near(
            symbol.Role == SymbolRole.Unknown ? terms.Values[_frame.PlaceOf(symbol)] : _frame.Controller.Lowering.Of(symbol)));
        var exact = code.LetAll(ports.Input.Locals("law"), _law.Select(lowering.Of));
        Op Limited(Op value, int j) => InputReach.Clamp(value, Spec.Inputs[j], Spec, last.Values[j]);

        code.Remark("Where the law is not defined, the last input stands.");
        var inputs = code.LetAll(ports.Input.Names, exact.Select((range, j) =>
            Op.Select(Intervals.Magnitude(range) < Limit.Largest, Limited(Intervals.Middle(range), j), last.Values[j])));
        var isExact = code.Let("isExact", Op.All(exact.Select((range, j) =>
            (Intervals.Magnitude(range) < Limit.Largest)
            & (Limited(range.High, j) - Limited(range.Low, j) <= 0.5 * Tolerance(j, Op.Abs(inputs[j]))))));
        code.Cells(ports.InputOut).Assign(inputs);
        code.Return(isExact);
        return code.Finish("The backup law's input, within the limits. False where rounding or a jump leaves it in doubt.");
    }

    private Procedure AddOverSet()
    {
        var (code, forms, count) = (_frame.Module.Begin("QueueLaw"), _frame.Forms, Spec.Inputs.Count);
        for (var slot = _frame.SlotCount - 1; slot > 0; slot--) forms.Swap(code, _frame.Slot(slot), _frame.Slot(slot - 1), count);
        _frame.Parameters.Cover(code, 0);
        var apply = AddBoundLaw();
        code.Run(apply);
        return code.Finish("Moves the queue on by one of the law's inputs.");
    }

    private Procedure AddBoundLaw()
    {
        var (code, forms) = (_frame.Module.Begin("BoundLaw"), _frame.Forms);
        var ranges = _frame.StateRanges(code);
        var sides = Spec.Inputs.Where(input => input.Slew is not null).Select(input => input.Symbol)
            .ToDictionary(symbol => symbol, symbol => LinearBound.Of(new(symbol, forms.Range(code, symbol.Name, FormOf(symbol)))));
        var lowering = new LinearLowering(code, symbol => symbol.Role == SymbolRole.State ? AsRead(symbol, ranges) : null, PlainRange)
        {
            RangeAtKink = bound => WithCorrelations(code, bound),
        };
        foreach (var (input, j) in Spec.Inputs.Select((input, j) => (input, j)))
        {
            code.Remark($"{input.Name}, as a step would limit it.");
            var bound = lowering.Of(_body.Law[j]);
            if (input.Limits is { Low: > double.NegativeInfinity } low) bound = lowering.Max(bound, Constant(low.Low));
            if (input.Limits is { High: < double.PositiveInfinity } high) bound = lowering.Min(bound, Constant(high.High));
            if (InputReach.StepOf(input, Spec) is { } step)
                bound = lowering.Slewed(bound, sides[input.Symbol], step);

            // Where it is not defined, a step holds the last input, which this does not allow for.
            bound = bound.Blurred(Tolerance(j, Intervals.Magnitude(bound.Range)) + Op.Call(Intrinsic.ZeroIfFinite, bound.Error));
            forms.Sum(code, bound.Terms(FormOf));
            forms.Store(code, _frame.Slot(0) + j, code.Name(input.Name + " value", bound.Value), bound.Error, bound.Range);
        }

        return code.Finish("The law's input for every measurement that the working set can give, as forms in slot 0.", Hints.KeepApart);

        static LinearBound Constant(double value) => LinearBound.Plain(IntervalLowering.Near(value));
    }

    private Op FormOf(Symbol symbol) => symbol.Role == SymbolRole.Input ? _frame.Slot(1) + symbol.Index : _frame.FormOf(symbol);

    /// <summary>A coordinate as the law gets it, from the sensors or the observer. One that is turned is off by the mean value theorem.</summary>
    /// <param name="ranges">Of the frame's coordinates.</param>
    private LinearBound AsRead(Symbol coordinate, Op[] ranges)
    {
        var inFrame = new IntervalLowering(symbol => ranges[symbol.Index]);
        Op TruthOf(Symbol state) => inFrame.Of(_body.Express(state));
        Op ErrorOf(Symbol state) => Spec.States[state.Index] is { IsMeasured: true } sensed
            ? (1 + LinearBound.Rounding) * MeasurementUpdate.ErrorOf(sensed, Intervals.Magnitude(TruthOf(state)) + (2 * (sensed.Error?.Value ?? 0))).High
            : Proposed.Values[_frame.Design.Learned.Count + _estimated.IndexOf(Spec.States[state.Index])];

        var exact = LinearBound.Of(new(coordinate, ranges[coordinate.Index]));
        if (!_body.Turned.TryGetValue(coordinate, out var turned)) return exact.Blurred(ErrorOf(coordinate));
        var asRead = new IntervalLowering(state => TruthOf(state) + Intervals.Symmetric(ErrorOf(state)));
        var parts = turned.Symbols().Select(state => Intervals.Magnitude(asRead.Of(Spec.Graph.Derivative(turned, state))) * ErrorOf(state));
        return exact.Blurred((1 + LinearBound.Rounding) * Op.Sum(parts));
    }

    /// <summary>The law reads a parameter as the app gives it, which is within its error of the true one.</summary>
    private Op PlainRange(Symbol symbol)
    {
        if (symbol.Role == SymbolRole.Unknown) return IntervalLowering.Near(Proposed.Values[_frame.PlaceOf(symbol)]);
        var truth = _frame.PlainRange(symbol);
        var size = Intervals.Magnitude(truth);
        return truth + Intervals.Symmetric((2 * LinearBound.Rounding * size) + (1.001 * _frame.Parameters.ErrorOf(symbol, null, size)));
    }

    /// <summary>States move together, so a sum of them often stays on one side of a kink that their box lies across.</summary>
    private Op WithCorrelations(Routine code, LinearBound bound)
    {
        if (bound.Slopes.Count < 2) return bound.Range;
        foreach (var value in bound.Slopes.Select(slope => slope.Value).Append(bound.Value).Append(bound.Error).Where(value => !value.IsLeaf))
            code.Let("", value);
        var range = code.Declare("pastKink", bound.Range);
        using (code.When((range.Value.Low < 0) & (range.Value.High > 0), "lies across"))
        {
            _frame.Forms.Sum(code, bound.Terms(FormOf));
            range.Value = Intervals.Intersect(range.Value, _frame.Forms.Hull(code, "together", bound.Value, bound.Error));
        }

        return range.Value;
    }
}
