using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Steps.StepConstants;

namespace SafeCodegen.Compiler.Steps;

/// <summary>
/// Whether convex barriers stay above 0 under the change of state drift + response·drive, judged by their tangents at the
/// state. Nearly all of its work is done when it is made, before the drive is known.
/// </summary>
internal sealed class TangentTest
{
    /// <summary>A weaker gain counts as this one, so that its reciprocal fits a float.</summary>
    private const double LeastGain = 1e-12;

    /// <summary>Each asks for margin + gains·drive ≥ 0.</summary>
    private readonly List<(Op Margin, Op[] Gains)> _tangents = [];

    /// <summary>Each asks for |direction·drive| ≤ room, which covers many flat barriers at once.</summary>
    private readonly List<(Op Room, double[] Direction)> _rooms = [];

    public TangentTest(Routine code, ControllerFrame frame, Spec spec, IReadOnlyList<Chain> chains, Op[] drift, Matrix response)
    {
        Chains = chains;
        var rates = spec.RatesWith(null);
        var coasted = frame.LoweringAt(code.LetAll(frame.Ports.State.Locals("coasted"), frame.X.Plus(drift)));
        var flat = new List<(Op Margin, double[] Gains)>();
        foreach (var chain in chains)
        {
            var margin = chain.Links[0];
            var moving = margin.Symbols().Where(rates.ContainsKey).ToList();
            var slopes = spec.States.Select(state => frame.Lowering.Of(margin.Graph.Derivative(margin, state.Symbol))).ToList();
            var gains = response.Transpose().Times(slopes);
            if (moving.Count == 0 && slopes.All(slope => slope.Kind == OpKind.Constant) && !gains.All(gain => gain.Is(0)))
            {
                flat.Add((coasted.Of(margin), [.. gains.Select(gain => gain.Value)]));
                continue;
            }

            var ownRise = SampleTime * frame.Lowering.Dot(
                moving.Select(symbol => margin.Graph.Derivative(margin, symbol)), moving.Select(symbol => frame.Lowering.Of(rates[symbol])));
            var tangent = code.Let(chain.Name + " tangent", frame.Lowering.Of(margin) + Op.Dot(slopes, drift) + ownRise);
            _tangents.Add((tangent, code.LetAll(frame.Ports.Input.Names.Select(input => $"{chain.Name} by {input}"), gains)));
        }

        AddRooms(code, [.. frame.Ports.Input.Locals("room")], flat);
    }

    public IReadOnlyList<Chain> Chains { get; }

    /// <summary>For barriers that are not negative at the state. False shows nothing.</summary>
    public Op Clears(IReadOnlyList<Op> drive) => Op.All(
    [
        .. _tangents.Select(tangent => tangent.Margin + Op.Dot(tangent.Gains, drive) >= 0),
        .. _rooms.Select(room => Op.Abs(Op.Dot(room.Direction, drive)) <= room.Room),
    ]);

    private void AddRooms(Routine code, string[] names, List<(Op Margin, double[] Gains)> flat)
    {
        while (flat.Count > 0)
        {
            var direction = DirectionOf(flat[0].Gains);
            var rooms = flat.Where(IsAlong).GroupBy(barrier => Math.Max(Math.Abs(Largest(barrier.Gains)), LeastGain))
                .Select(alike => 1 / alike.Key * Minimum.Of([.. alike.Select(barrier => barrier.Margin)]));
            _rooms.Add((code.Let(names[Array.IndexOf(direction, 1.0)], Minimum.Of([.. rooms])), direction));
            flat.RemoveAll(IsAlong);

            bool IsAlong((Op Margin, double[] Gains) barrier) => DirectionOf(barrier.Gains).SequenceEqual(direction);
        }

        static double Largest(double[] gains) => gains.OrderByDescending(Math.Abs).First();

        static double[] DirectionOf(double[] gains) => [.. gains.Select(gain => gain / Largest(gains))];
    }
}
