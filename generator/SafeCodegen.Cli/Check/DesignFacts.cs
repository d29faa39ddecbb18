using System.Numerics;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Cbf;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Check;

/// <summary>
/// What was derived from a spec, for people. Long lists and formulas are cut short; the JSON has them all.
/// </summary>
internal sealed class DesignFacts(ControllerDesign design)
{
    private const int MostChains = 12;

    // A pole whose imaginary part is under this share of its size is real but for rounding.
    private const double Real = 1e-6;

    private readonly Spec _spec = design.Spec;
    private readonly MracDesign? _paper = design.Law as MracDesign;

    public string PlantTitle =>
        _paper?.Spec.Matched.FromEquations == true ? "Plant, in the matched form derived from the dynamics" : "Plant";

    private IEnumerable<Expr> States => _spec.States.Select(state => state.Symbol);

    /// <summary>The names of what <c>Track</c> steers.</summary>
    public static IEnumerable<string> Outputs(ControllerDesign design) => design.Law.Outputs.Select(output => output.Name);

    public IEnumerable<(string, string)> Plant() =>
    [
        .. _paper is null ? GeneralPlant() : MatchedPlant(_paper.Spec.Matched),
        .. _spec.Plant.Disturbances.Select(each =>
            (each.Name, $"a disturbance, {Range(each.Range)}{(_paper is null ? "" : "; above, at its middle")}")),
        .. _spec.States.Where(state => state.Error?.Value > 0)
            .Select(state => (state.Name, $"measured to within {Given(state.Error!.Value)}")),
    ];

    public IEnumerable<(string, string)> Room()
    {
        if (design.Room is not { } room) yield break;
        yield return ("starts", $"{Short(100 * room.ProvableShare)}% of the ranges are a provable start");
        var known = room.Standoffs.Where(pair => pair.Value is not null).ToList();
        var lines = known.Take(MostChains).Select(pair => $"{Short(pair.Value)} from {pair.Key}");
        if (known.Count > MostChains) lines = lines.Append($"and {Whole(known.Count - MostChains)} more");
        if (known.Count > 0) yield return ("stand-off", string.Join('\n', lines));
        if (design.Smoothing is not { } gains) yield break;
        var smoothed = _spec.States.Zip(gains).Where(pair => pair.Second < 1);
        yield return ("smoothing", string.Join(", ", smoothed.Select(pair =>
            $"{pair.First.Name} over {Short(_spec.SampleTime.Value / pair.Second)} s")));
    }

    public IEnumerable<(string, string)> Barriers()
    {
        var written = design.Chains.Where(chain => chain.Barrier is not null).ToList();
        foreach (var chain in written.Take(MostChains)) yield return (chain.Name, string.Join('\n', Lines(chain)));
        if (written.Count > MostChains) yield return ("...", $"and {Whole(written.Count - MostChains)} more");

        var enforced = design.Chains.Where(chain => chain.Barrier is null);
        foreach (var sides in enforced.Where(chain => chain.RelativeDegree > 1).Take(MostChains).GroupBy(StateOf))
        {
            var state = sides.Key;
            yield return (state.Name, $"its range{Rate(state.Alpha, state.AlphaIsGiven, state.ClassK is not null, state.Span)}");
        }

        if (_spec.Backup is not null)
        {
            if (enforced.Any()) yield return ("ranges", string.Join(", ", enforced.Select(chain => chain.Name)));
            yield break;
        }

        foreach (var ranges in enforced.GroupBy(chain => chain.RelativeDegree))
        {
            yield return ("ranges",
                $"relative degree {Whole(ranges.Key)}: {string.Join(", ", ranges.Select(chain => chain.Name))}");
        }
    }

    public IEnumerable<(string, string)> Tracking()
    {
        if (design.Law is CbfDesign filter)
        {
            if (filter.Loops.Count == 0)
            {
                yield return ("none",
                    "The inputs cannot steer any state everywhere. Use Filter, with your own nominal law.");
                yield break;
            }

            foreach (var (output, loop) in filter.Tracking.Outputs.Zip(filter.Loops))
            {
                yield return (output.Name,
                    $"relative degree {Whole(output.RelativeDegree)}, bandwidth {Short(loop.Bandwidth)} rad/s");
            }

            if (filter.Tracking.FreeStates.Count > 0)
                yield return ("left free", string.Join(", ", filter.Tracking.FreeStates.Select(state => state.Name)));
        }

        if (_paper is null) yield break;
        foreach (var (input, row) in _spec.Inputs.Zip(_paper.Linear.K.Rows))
        {
            yield return ($"K for {input.Name}",
                Short(_spec.Graph.Dot(row.Select(entry => _spec.Graph.Number(Rational.FromDouble(entry))), States)));
        }

        var poles = _paper.Linear.Poles.Where(pole => pole.Imaginary >= -Real * pole.Magnitude).GroupBy(Pole);
        yield return ("poles", string.Join(", ", poles.Select(same =>
            same.Count() == 1 ? same.Key : $"{same.Key} ({Whole(same.Count())} times)")));
        yield return ("tracks", string.Join(", ", Outputs(design))
            + (_paper.Tracking.Gains.Count > 1 ? ", exactly along a smooth path" : ", exactly only at rest"));
    }

    /// <summary>Only the paper's one softmin constraint rests on κ and h*.</summary>
    public IEnumerable<(string, string)> Bounds()
    {
        if (_paper is null) yield break;
        if (_paper.Combine == Combination.Softmin && _paper.Evidence is { Kappa: { } proof, SafeSet: var survey })
        {
            yield return ("kappa", proof.Bound is { } bound
                ? $"{NumberText.Rounded(bound)}, proved over the ranges"
                : $"not proved: {proof.Obstacle}");
            yield return ("steepest", $"{NumberText.Rounded(proof.Steepest.Value)}, "
                + $"found on '{proof.SteepestChain.Name}' at {proof.Steepest.Location}");
            yield return ("h*", survey.AuthorityLoss is { } loss
                ? $"{NumberText.Rounded(loss.Value)}, found by search and not proved, at {loss.Location}"
                : "none found by search");
        }

        yield return ("E",
            $"{Short(_paper.Linear.ErrorBound)}, a bound on |e| in continuous time, and usually a very loose one");
    }

    private static string Range(ValueRange range) => $"from {Short(range.Low)} to {Short(range.High)}";

    private static string Pole(Complex pole) =>
        pole.Imaginary > Real * pole.Magnitude ? $"{Short(pole.Real)} ± {Short(pole.Imaginary)}i" : Short(pole.Real);

    private static string Estimate(ValueRange range, double guess, Expr? definition = null) => range.Width == 0
        ? $"{Short(guess)}, known"
        : $"{(definition is null ? "" : $"{Short(definition)}, ")}{Range(range)}, guess {Short(guess)}";

    private StateSpec StateOf(Chain range) => _spec.States[range.Links[0].Symbols()[0].Index];

    private IEnumerable<string> Lines(Chain chain)
    {
        var rows = chain.Barrier!.Table is { } table ? $", {Count(table.Rows.RowCount, "row")}" : "";
        var barrier = chain.Barrier;
        if (_spec.Backup is not null)
        {
            yield return $"h = {Short(chain.Links[0])}{rows}";
            if (barrier.Unless is { } unless) yield return $"unless {Short(unless)} >= 0";
            yield break;
        }

        var rate = chain.RelativeDegree == 1 ? "" : Rate(barrier.Alpha, barrier.AlphaIsGiven, barrier.ClassK is not null, barrier.Span);
        yield return $"relative degree {Whole(chain.RelativeDegree)}{rate}{rows}";
        foreach (var (i, link) in chain.Links.Index()) yield return $"h{Whole(i + 1)} = {Short(link)}";
        if (chain.Divisor is not { } divisor) yield break;
        yield return chain.Barrier.Normalize == Normalization.Auto
            ? $"divided by sqrt(1 + |grad h{Whole(chain.RelativeDegree)}|^2/4)"
            : $"divided by {Short(divisor)}";
    }

    private string Rate(Located<IReadOnlyList<Expr>> alpha, bool isGiven, bool hasClassK, SourceSpan owner)
    {
        if (hasClassK) return ", with its class_k";
        if (_spec.Fitted.GetValueOrDefault(owner) is { } curve)
        {
            var line = curve.Line == 0 ? "" : $"{Short(curve.Line)}*h + ";
            var knee = Short(curve.Knee);
            return $", class_k {line}sqrt(2*{Short(curve.Deceleration)}*h + {knee}^2) - {knee} (a default)";
        }

        var values = string.Join(" and ", alpha.Value.Select(each => Short(each.Value)));
        return $", alpha {values}{(isGiven ? "" : " (a default)")}";
    }

    private IEnumerable<(string, string)> GeneralPlant() =>
    [
        .. _spec.States.Zip(_spec.Plant.Derivatives, (state, derivative) => ($"{state.Name}'", Short(derivative))),
        .. _spec.Plant.Unknowns.Select(unknown => (unknown.Name, Estimate(unknown.Range, unknown.Guess))),
    ];

    private IEnumerable<(string, string)> MatchedPlant(MatchedForm plant) =>
    [
        .. plant.FromEquations ? MatchedEquations(plant) : [],
        .. plant.Theta.Select(theta => (theta.Name,
            Estimate(theta.Range, theta.Guess,
                plant.FromEquations && Short(theta.Definition) != theta.Name ? theta.Definition : null))),
        .. plant.Lambda.Select(lambda => ($"gain of {lambda.Name}",
            Estimate(lambda.Range, lambda.Guess, plant.FromEquations ? lambda.Definition : null))),
    ];

    private IEnumerable<(string, string)> MatchedEquations(MatchedForm plant)
    {
        // Each input stands for all that acts through its column of B.
        var graph = _spec.Graph;
        Expr[] channels = [.. _spec.Inputs.Select((input, j) => graph.Symbol($"<{input.Name}>", SymbolRole.Input, j))];
        Expr[] theta = [.. plant.Theta.Select((estimate, i) => graph.Symbol(estimate.Name, SymbolRole.Unknown, i))];
        foreach (var (state, a, b) in _spec.States.Zip(plant.A.Value, plant.B.Value))
            yield return ($"{state.Name}'", Short(graph.Dot(a, States) + graph.Dot(b, channels)));
        for (var j = 0; j < channels.Length; j++)
        {
            var rest = -graph.Dot(plant.F[j], theta) - plant.KnownTerm[j];
            var added =
                Short(rest) switch { "0" => "", ['-', .. var negated] => $" - {negated}", var text => $" + {text}" };
            yield return (Short(channels[j]), $"gain*{_spec.Inputs[j].Name}{added}");
        }
    }
}
