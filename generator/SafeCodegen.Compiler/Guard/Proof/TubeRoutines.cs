using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// The routines that enclose the plant, and find a box X that holds every state of the coming sample.
/// </summary>
internal sealed class TubeRoutines
{
    /// <summary>A guess that fails is widened by this share of its width on each side.</summary>
    private const double Inflation = 0.1;

    /// <summary>A chain of integrators takes a guess for each link, and feedback takes some more.</summary>
    private const int MostChained = 8, SpareGuesses = 8;

    private readonly GuardFrame _guard;
    private readonly Procedure? _encloseEntries;
    private readonly EntryCache? _entryCache;

    /// <param name="contractions">Null for as many as the design chose.</param>
    public TubeRoutines(GuardFrame guard, int? contractions = null)
    {
        _guard = guard;
        TubeRates = guard.Module.Scratch("TubeRates", guard.Box);
        StartAround = AddStartAround();
        _encloseEntries = guard.Entries is null ? null : AddEncloseEntries(guard.Entries);
        if (_encloseEntries is not null && Plant.IntegrationOrder is null && guard.Design.Envelope is not null)
            _entryCache = new(guard, _encloseEntries);
        EncloseRates = AddEncloseRates();
        FindTube = Plant.IntegrationOrder is { } order ? AddIntegrate(order) : AddFindTube(contractions);
    }

    /// <summary>f over the tube that was last found, and its inputs.</summary>
    public Variable TubeRates { get; }

    /// <summary>(point, out box).</summary>
    public Procedure StartAround { get; }

    /// <summary>(inputs, out rates), over the tube.</summary>
    public Procedure EncloseRates { get; }

    /// <summary>(start, isInEnvelope), giving whether there is a tube for the inputs.</summary>
    public Procedure FindTube { get; }

    private GuardedPlant Plant => _guard.Design.Plant;

    /// <summary>Must come before <see cref="FindTube"/> is called with a start other than the last.</summary>
    public void ChangeStart(Routine code) => _entryCache?.Forget(code);

    private Procedure AddStartAround()
    {
        var point = Variable.Parameter("point", _guard.Point);
        var box = Variable.Parameter("box", _guard.Box, Passing.Out);
        var code = _guard.Module.Begin("StartAround", point, box);
        code.Cells(box).Assign([.. point.Values.Select(_guard.Design.Start.Around)]);
        return code.Finish("X₀: where the plant can be, given a measurement.");
    }

    private Op[] ReadTube(Routine code) => code.LetAll(_guard.Box.Names, _guard.Tube.Values);

    private Procedure AddEncloseEntries(Variable entries)
    {
        var code = _guard.Module.Begin("EnclosePlant");
        var tube = ReadTube(code);
        _guard.InEachCell(code, Plant.Entries, symbol => tube[Plant.CoordinateOf(symbol)], (cell, ranges) =>
        {
            for (var k = 0; k < ranges.Count; k++) code[entries, (cell * ranges.Count) + k].Value = ranges[k];
        });
        return code.Finish("The costly entries of f₀ and g over the tube, in each cell of Θ.");
    }

    private Procedure AddEncloseRates()
    {
        var inputs = Variable.Parameter("inputs", _guard.InputBox);
        var rates = Variable.Parameter("rates", _guard.Box, Passing.Out);
        var code = _guard.Module.Begin("EncloseRates", inputs, rates);
        var tube = ReadTube(code);
        code.Cells(rates).Assign(_guard.Enclose(code, _guard.Box.Locals("rate"), Plant.Rates, symbol =>
            symbol.Role == SymbolRole.Input ? inputs.Values[symbol.Index] : tube[Plant.CoordinateOf(symbol)]));
        return code.Finish("f over the tube and these inputs, for every plant and disturbance.");
    }

    private Procedure AddIntegrate(IReadOnlyList<int> order)
    {
        var start = Variable.Parameter("start", _guard.Box);
        var code = _guard.Module.Begin("FindTube", start, Variable.Parameter("isInEnvelope", Scalar.Truth));
        var tube = new Op[order.Count];
        foreach (var i in order)
        {
            var name = _guard.Box.Names[i];
            var rate = _guard.Enclose(code, [name + " rate"], [Plant.Rates[i]], RangeOf)[0];
            var named = code.Let(name + " rate", rate);
            tube[i] = code.Let(name, _guard.Sweep(start.Values[i], named));
            (code.Cells(_guard.Tube)[i].Value, code.Cells(TubeRates)[i].Value) = (tube[i], rate);
        }

        code.Return(Op.True);
        return code.Finish(
            "X, which holds every state of the sample. "
            + "The plant has no feedback, so each side follows from earlier ones.");

        Op RangeOf(Symbol symbol) =>
            symbol.Role == SymbolRole.Input ? _guard.Inputs.Values[symbol.Index] : tube[Plant.CoordinateOf(symbol)];
    }

    private Procedure AddFindTube(int? contractions)
    {
        var start = Variable.Parameter("start", _guard.Box);
        var search = AddSearchTube(start);
        var isInEnvelope = Variable.Parameter("isInEnvelope", Scalar.Truth);
        var code = _guard.Module.Begin("FindTube", start, isInEnvelope);
        var tube = code.Cells(_guard.Tube);
        if (_guard.Design.Envelope is { } envelope)
        {
            using var covered = code.When(isInEnvelope.Value, "covered");
            code.Remark(
                "The build has bounded f for such a sample, which gives a wide tube. Each tube gives a narrower one.");
            tube.Assign(Swept(start, envelope.Rates.Select(IntervalLowering.Literal)));
            using (code.Loop("round", contractions ?? _guard.Design.Contractions, out var round))
            {
                _entryCache?.Enclose(code, isWide: Op.Same(round, 0));
                var next = Next(code, start);
                for (var i = 0; i < tube.Length; i++)
                    tube[i].Value = Op.Call(Intrinsic.Intersect, tube[i].Value, next[i]);
            }

            code.Return(Op.True);
        }

        code.Return(code.Call(search, start));
        return code.Finish("Finds X with X₀ + [0, Δt]·f(X, U, Θ, W) ⊂ X, which holds every state of the sample.");
    }

    private Procedure AddSearchTube(Variable start)
    {
        var code = _guard.Module.Begin("SearchTube", start);
        var tube = code.Cells(_guard.Tube);
        tube.Assign(start.Values);
        using (code.Loop("guess", Math.Min(tube.Length, MostChained) + SpareGuesses, out _))
        {
            if (_encloseEntries is not null) code.Run(_encloseEntries);
            var next = code.LetAll(_guard.Box.Locals("next"), Next(code, start));
            var isInside = Op.All(
                next.Select((side, i) => (tube[i].Value.Low < side.Low) & (side.High < tube[i].Value.High)));
            using (code.When(isInside, "holds"))
            {
                tube.Assign(next);
                code.Return(Op.True);
            }

            for (var i = 0; i < tube.Length; i++)
            {
                var width = next[i].High - next[i].Low;
                var room = code.Let(_guard.Box.Names[i] + " room", (Inflation * width) + Limit.Smallest);
                tube[i].Value = next[i] + Op.Interval(-room, room);
            }
        }

        code.Return(Op.False);
        return code.Finish("Guesses tubes until one maps strictly into itself.", Hints.KeepApart);
    }

    /// <summary>X₀ + [0, Δt]·f(X, U), once the entries are enclosed over X.</summary>
    private Op[] Next(Routine code, Variable start)
    {
        code.Run(EncloseRates, _guard.Inputs, TubeRates);
        return Swept(start, code.Cells(TubeRates).Values());
    }

    private Op[] Swept(Variable start, IEnumerable<Op> rates) => [.. start.Values.Zip(rates, _guard.Sweep)];
}
