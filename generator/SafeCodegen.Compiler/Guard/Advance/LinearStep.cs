using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// In the tube, x' = b + A·(x − x₀) ± e, where b is linear in the forms at the piece's start. So
/// x(h) = x₀ + h·b + (h²/2)·A·b + (h³/6)·A²·(a mean of f) ± (h·e + (h²/2)·|A|·e).
/// </summary>
internal sealed class LinearStep(SetFrame frame, LinearPlant plant)
{
    private readonly Variable _time = Variable.Parameter("h", Scalar.Number), _slack = Variable.Parameter("slack", Scalar.Number);
    private readonly Variable _acting = Variable.Parameter("acting", Scalar.Index);

    private IReadOnlyList<LinearBound> Rates => plant.Rates;

    /// <summary>Adds the routine (h, slack, acting), for a piece whose length is within the slack of h.</summary>
    public Procedure Add()
    {
        var code = frame.Module.Begin("StepForms", _time, _slack, _acting);
        var (names, h, slack) = (frame.StateBox, _time.Value, _slack.Value);
        var (second, third) = (code.Let("halfSquare", 0.5 * (h * h)), code.Let("sixthCube", h * h * h / 6));
        var length = code.Let("length", IntervalLowering.Between(h - slack, h + slack));

        code.Remark("e takes in how far the unknowns and the inputs can be from their forms.");
        var errors = code.LetAll(names.Locals("error"), Rates.Select(rate =>
            rate.Error + Op.Sum(rate.Slopes.Select(slope => Op.Abs(slope.Value) * WobbleOf(slope.Side.Symbol)))));
        var speeds = code.LetAll(names.Locals("speed"), Rates.Select(rate => Intervals.Magnitude(rate.Range)));
        Op[] doubts = [.. Rates.Select((rate, i) => Intervals.Radius(rate.Range) + (LinearBound.Rounding * speeds[i]))];
        Op[] values = [.. Rates.Select(rate => rate.Value)], means = [.. Rates.Select(rate => Intervals.Middle(rate.Range))];
        var moves = code.LetAll(names.Locals("move"), Series(values, Times(values), Times(Times(means))));
        var strays = code.LetAll(names.Locals("strays"), Series(errors, SizeTimes(errors), SizeTimes(SizeTimes(doubts))));

        var bends = SizeTimes(speeds);
        var span = code.Let("span", h + slack);
        code.Cells(frame.Sag).Assign(code.Fit(errors.Select((error, i) => (0.5 * span * error) + (0.125 * (span * span) * bends[i]))));
        foreach (var (side, i) in plant.Sides.Select((side, i) => (side, i)))
        {
            var value = code.Let(side.Symbol.Name + " next", side.Middle + moves[i]);
            var rounding = (Op)Limit.Epsilon * (Op.Abs(value) + (2 * side.Radius));
            var error = (1 + LinearBound.Rounding) * (strays[i] + ((slack + frame.Schedule.TimeError) * speeds[i]) + rounding);
            frame.Forms.Sum(code, TermsOf(code, i, second));
            var exact = frame.Start.Values[i] + (frame.Schedule.Pieces.Any(piece => piece.IsUncertain) ? length * Rates[i].Range : h * Rates[i].Range);
            var range = frame.Schedule.TimeError == 0 ? exact : exact + Intervals.Symmetric(frame.Schedule.TimeError * speeds[i]);
            frame.Forms.Store(code, frame.FirstNext + i, value, error, range);
        }

        return code.Finish("The states at the end of the piece, and how far they can sag on the way.", Hints.KeepApart);

        IEnumerable<Op> Series(Op[] a, Op[] b, Op[] c) => a.Select((value, i) => (h * value) + (second * b[i]) + (third * c[i]));
    }

    private Op WobbleOf(Symbol symbol) => symbol.Role == SymbolRole.State ? 0 : frame.HeldWobbles.Values[frame.PlaceOf(symbol)];

    private IEnumerable<LinearSlope> OnStates(int i) => Rates[i].Slopes.Where(slope => slope.Side.Symbol.Role == SymbolRole.State);

    /// <summary>A·vector.</summary>
    private Op[] Times(Op[] vector) =>
        Vectors.Each(vector.Length, i => Op.Sum(OnStates(i).Select(slope => slope.Value * vector[slope.Side.Symbol.Index])));

    /// <summary>|A|·vector.</summary>
    private Op[] SizeTimes(Op[] vector) =>
        Vectors.Each(vector.Length, i => Op.Sum(OnStates(i).Select(slope => Op.Abs(slope.Value) * vector[slope.Side.Symbol.Index])));

    /// <summary>A row of I + h·J + (h²/2)·A·J, where J holds the slopes on every variable.</summary>
    private List<FormTerm> TermsOf(Routine code, int i, Op second)
    {
        var direct = Rates[i].Slopes;
        var indirect = OnStates(i)
            .SelectMany(first => Rates[first.Side.Symbol.Index].Slopes.Select(next => next with { Value = first.Value * next.Value }))
            .ToLookup(slope => slope.Side.Symbol);
        var sides = direct.Concat(indirect.SelectMany(group => group)).Select(slope => slope.Side).Prepend(plant.Sides[i])
            .GroupBy(side => side.Symbol, (_, same) => same.First()).ToList();
        var weights = code.Fit(sides.Select((side, k) => (k == 0 ? 1 : 0)
            + ((_time.Value * Rates[i].SlopeOn(side.Symbol)) + (second * Op.Sum(indirect[side.Symbol].Select(slope => slope.Value))))));
        return [.. sides.Select((side, k) => new FormTerm(
            side.Symbol.Role == SymbolRole.Input ? _acting.Value + side.Symbol.Index : frame.FormOf(side.Symbol), weights[k], side.Middle))];
    }
}
