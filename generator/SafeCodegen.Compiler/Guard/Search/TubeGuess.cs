using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Guesses a piece's tube from the last linear bound on f, so that most pieces need to enclose f only once.</summary>
internal sealed class TubeGuess
{
    public const int Attempts = 7;

    private const int Sweeps = 2;

    /// <summary>A guess is wider than expected by this share of each state's travel, and more at each attempt.</summary>
    private const double Inflation = 0.125;

    private readonly SetFrame _frame;
    private readonly Variable _hasModel;
    private readonly Procedure _guess;

    public TubeGuess(SetFrame frame, LinearPlant plant)
    {
        _frame = frame;
        _hasModel = frame.Module.Scratch("HasModel", Scalar.Truth);
        var (length, attempt) = (Variable.Parameter("length", Scalar.Number), Variable.Parameter("attempt", Scalar.Number));
        var code = frame.Module.Begin("GuessTube", length, attempt);
        var inflation = code.Let("inflation", Inflation * (1 + (0.25 * (attempt.Value * attempt.Value))));
        var (starts, states) = (frame.Start.Values, frame.Spec.States);
        Op[] tube = [.. starts];
        var order = frame.Design.ByDistanceFromInputs.Union(states).Select(state => state.Symbol.Index).Where(i => plant.FeedsBack[i]).ToList();
        foreach (var i in Enumerable.Repeat(order, Sweeps).SelectMany(sweep => sweep))
        {
            var rate = plant.Rates[i];
            var middle = rate.Value + Op.Sum(rate.Slopes.Select(slope => slope.Value * (MiddleOf(slope) - slope.Side.Middle)));
            var radius = rate.Error + Op.Sum(rate.Slopes.Select(slope => Op.Abs(slope.Value) * RadiusOf(slope)));
            var rounding = (LinearBound.Rounding * (Op.Abs(starts[i].Low) + Op.Abs(starts[i].High))) + (4 * (Op)Limit.Tiny);
            var room = code.Name(states[i].Name + " room", (inflation * length.Value * (Op.Abs(middle) + radius)) + rounding);
            tube[i] = Op.Interval(
                starts[i].Low + (length.Value * Op.Lesser(0, middle - radius)) - room,
                starts[i].High + (length.Value * Op.Greater(0, middle + radius)) + room);
        }

        code.Cells(frame.Tube).Assign(code.Fit(tube));
        _guess = code.Finish("A box that is likely to hold every state of the piece.");

        Op RangeOf(LinearSlope slope) => slope.Side.Symbol is { Role: SymbolRole.State } state
            ? tube[state.Index]
            : frame.HeldRanges.Values[frame.PlaceOf(slope.Side.Symbol)];
        Op MiddleOf(LinearSlope slope) => 0.5 * (RangeOf(slope).Low + RangeOf(slope).High);
        Op RadiusOf(LinearSlope slope) => 0.5 * (RangeOf(slope).High - RangeOf(slope).Low);
    }

    public void Forget(Routine code) => code[_hasModel].Value = Op.False;

    /// <summary>Sets the tube, over which the caller then linearises f.</summary>
    public void Make(Routine code, Op length, Op attempt)
    {
        using (code.When(code[_hasModel].Value, "has model")) code.Run(_guess, length, attempt);
        using (code.Otherwise("has none")) code.Cells(_frame.Tube).Assign(_frame.Start.Values);
        code[_hasModel].Value = Op.True;
    }
}
