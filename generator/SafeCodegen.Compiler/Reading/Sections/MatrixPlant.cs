using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads <c>plant</c>: the matched form as the user wrote it.</summary>
internal static class MatrixPlant
{
    private const string GainNotPositive = "A gain must be positive over its whole range. "
        + "For a negative gain, change the sign of its column of B.";

    public static PlantReading Read(
        Fields plant, IReadOnlyList<DeclaredName> thetaNames, IReadOnlyList<StateSpec> states,
        IReadOnlyList<InputSpec> inputs, Scope scope)
    {
        var graph = scope.Graph;
        var (perState, perInput) = (new Extent(states.Count, "state"), new Extent(inputs.Count, "input"));
        var a = scope.Grid(plant.Required("A", "[[0, 1], [0, 0]]"), "A", perState, perState, Site.Constant)
            ?.ToExpressions();
        var b = scope.Grid(plant.Required("B", "[[0], [1]]"), "B", perState, perInput, Site.Constant)?.ToExpressions();
        var written = Regressor(plant, perInput, thetaNames.Count, scope);
        var f = written?.ToExpressions() ?? [.. inputs.Select(_ => thetaNames.Select(_ => graph.Zero).ToList())];
        var (theta, thetaSet) = ThetaSection.Read(thetaNames, plant["theta_set"], scope);

        var unknowns = theta.Select(element => element.ToUnknown()).ToList();
        var lambda = new List<EstimateSpec>();
        foreach (var gain in Gains(plant["lambda"], inputs, scope))
        {
            var symbol = graph.Symbol(gain.DeclaredName.Name, SymbolRole.Unknown, unknowns.Count);
            if (!gain.IsKnown) unknowns.Add(gain.ToUnknown() with { Symbol = symbol });
            lambda.Add(gain.ToEstimate(gain.IsKnown ? gain.Guess : symbol));
        }

        if (a is null || b is null) return new(null, unknowns, []);
        var matched = inputs.Select((input, j) =>
            (lambda[j].Definition * input.Symbol) - graph.Dot(f[j], thetaNames.Select(name => name.Symbol))).ToList();
        var derivatives = a.Select((row, i) =>
            graph.Dot(row, states.Select(state => state.Symbol)) + graph.Dot(b[i], matched));
        var matrices = new MatchedForm(
            new(a, plant["A"]!.Span), new(b, plant["B"]!.Span), f, [.. inputs.Select(_ => graph.Zero)],
            [.. theta.Select(element => element.ToEstimate(element.DeclaredName.Symbol))], lambda, thetaSet,
            FromEquations: false);
        var general = new PlantSpec([.. derivatives], unknowns, [], matrices, plant["B"]!.Span)
        {
            Operations = scope.Operations(written?.SelectMany(row => row) ?? []),
        };
        return new(general, unknowns, []);
    }

    private static IReadOnlyList<IReadOnlyList<Written>>? Regressor(
        Fields plant,
        Extent perInput,
        int thetaCount,
        Scope scope)
    {
        if (thetaCount > 0)
        {
            return scope.Grid(plant.Required("F", "[[x, v]]"),
                "F", perInput, new(thetaCount, "element of theta"), Site.Regressor);
        }

        var isEmpty = plant["F"] is null or { IsBlank: true }
            || (plant["F"] is Sequence rows && rows.Items.All(row => row is Sequence { Items.Count: 0 }));
        if (!isEmpty && plant["theta"] is null or { IsBlank: true } or Mapping)
            plant.Missing("'theta' beside 'F', with a name and a range for each column of F");
        return null;
    }

    private static Uncertain[] Gains(Node? node, IReadOnlyList<InputSpec> inputs, Scope scope)
    {
        var gains = inputs.Select(input => Uncertain.Known(new(input.Symbol, null, input.Span), scope.Graph.One)).ToArray();
        var given = node is TextNode { IsBlank: false }
            ? [.. inputs.Select((_, index) => (index, node))]
            : scope.Reporter.ByName(node, [.. inputs.Select(input => input.Name)], "an input");
        foreach (var (index, value) in given)
        {
            if (Uncertain.Read(new(inputs[index].Symbol, value, value.Span), scope) is not { } gain) continue;
            if (gain.Range.Low.Value > 0) gains[index] = gain;
            else scope.Reporter.Report(Rules.ValueNotAllowed, value.Span, GainNotPositive);
        }

        return gains;
    }
}
