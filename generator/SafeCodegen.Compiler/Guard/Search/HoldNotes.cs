using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// What the search notes beside the rows of a set: how far the proof falls short of the method's model, from which the method
/// gets its stand-off, and how soon each barrier could be reached.
/// </summary>
internal sealed class HoldNotes
{
    /// <summary>What is left of a gap after a step.</summary>
    private const double GapDecay = 0.98;

    /// <summary>The stand-off is this many times ψ's radius, and what the gap costs while one input acts.</summary>
    private const double Radii = 2, Gaps = 3;

    /// <summary>The share of the way to a larger and to a smaller value that a stand-off goes in a step, which keeps noise out of it.</summary>
    private const double Rising = 0.1, Falling = 0.01;

    /// <summary>No method's row acts on a link that is this many times as high as it is wide over a whole hold.</summary>
    private const double FarInWidths = 16;

    private readonly SetFrame _frame;
    private readonly ChainPlaces _places;
    private readonly Dictionary<Chain, Variable> _standoffs;
    private readonly Variable _gaps, _leastLinks, _leastRates, _ranks;

    public HoldNotes(SetFrame frame, ChainPlaces places)
    {
        (_frame, _places) = (frame, places);
        _standoffs = places.Chains.ToDictionary(chain => chain, chain => frame.Module.State(
            chain.Name + " standoffs", DataType.Array(Scalar.Number, frame.Controller.TableOf(chain)?.PaddedCount ?? 1), "How far back the method keeps."));
        _gaps = frame.Module.State("Gaps", DataType.Array(Scalar.Number, places.Count), "How far the proved ψ' has lately been below the model's.");
        _leastLinks = places.Scratch("LeastLinks", Scalar.Number);
        _leastRates = places.Scratch("LeastRates", Scalar.Number);
        _ranks = places.Scratch("Ranks", Scalar.Number);
    }

    public Variable StandoffsOf(Chain chain) => _standoffs[chain];

    /// <summary>A barrier that could be reached sooner has a lower one.</summary>
    public Op RankOf(Op place) => _ranks[place];

    public Op IsFar(Op link, double pieceLength) =>
        link.Low > FarInWidths * _frame.Spec.LongestHold / pieceLength * (link.High - link.Low);

    /// <summary>Before each attempt.</summary>
    public void Begin(Routine code)
    {
        using var loop = code.Loop("place", _places.Count, out var place);
        (code[_leastLinks, place].Value, code[_leastRates, place].Value) = (Op.Infinity, Op.Infinity);
    }

    /// <param name="start">ψ where the piece starts.</param>
    /// <param name="rate">ψ' at the kink.</param>
    public void Note(Routine code, Chain chain, Op place, Op isFirstPiece, Op start, Op rate)
    {
        using (code.Briefly(isFirstPiece)) code[_leastLinks, place].Value = start.Low;
        code[_leastRates, place].Value = Op.Lesser(rate.Low, code[_leastRates, place].Value);
        var margin = _places.Bound(code, chain, "margin", chain.Links[0]).Range;
        code[_ranks, place].Value = Op.Clamp(margin.Low / (margin.High - margin.Low + Limit.Tiny), 0, Limit.Largest);
    }

    /// <summary>Adds the routine (state, wanted input), for after an attempt with just that input.</summary>
    public Procedure AddLearn(MethodModel model)
    {
        var (controller, state) = (_frame.Controller, _frame.Ports.StateIn);
        var expected = _frame.Module.Scratch("ExpectedRates", _frame.Ports.State);
        var learn = _places.AddForEach("LearnStandoff", "The stand-offs for the next step.", [state], (code, chain, place) =>
        {
            var table = controller.TableOf(chain);
            var gap = code.Declare("gap", Op.Greater((GapDecay * code[_gaps, place].Value) - Op.Sqrt(Limit.Smallest), 0));
            var blur = code.Declare("blur", 0);
            using (code.When(_leastLinks[place] < Limit.Largest, "is near"))
            {
                var point = controller.LoweringAt(controller.X, table, model.EstimateOf);
                var modelled = code.Fit([point.Of(chain.LastLink), point.Dot(chain.Gradient, expected.Values) + point.Of(chain.ExplicitRate)]);
                var (spread, found) = (code.Let("spread", modelled[0] - _leastLinks[place]), code.Let("found", modelled[1] - _leastRates[place]));
                using (code.Briefly(found < Limit.Largest)) gap.Value = Op.Greater(found, gap.Value);
                using (code.Briefly(spread < Limit.Largest)) blur.Value = Op.Greater(spread, 0);
            }

            code[_gaps, place].Value = gap.Value;
            var standoff = code[_standoffs[chain], table is null ? Op.Index(0) : Table.Row.Value];
            var seconds = (Gaps * _frame.Spec.LongestHold) + SlewPace.Lag(_frame.Spec);
            var needed = code.Let("needed", (Radii * blur.Value) + (seconds * gap.Value) + Limit.Tiny);
            standoff.Value += Op.Select(needed > standoff.Value, Rising, Falling) * (needed - standoff.Value);
        });
        var wanted = Variable.Parameter("wanted", _frame.Ports.Input);
        var code = _frame.Module.Begin("LearnStandoffs", state, wanted);
        code.Run(model.ExpectedRates, state, wanted, expected);
        code.Run(learn, state);
        return code.Finish("Follows how far the proof falls short of the model, so that the method keeps that far back.");
    }
}
