using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads <c>controller</c>. A key that has an error comes out null, as if left out.</summary>
internal static class ControllerSection
{
    public static ControllerSpec Read(Node? node, IReadOnlyList<StateSpec> states, int inputCount, Scope scope)
    {
        var (reporter, stateCount) = (scope.Reporter, states.Count);
        var fields = new Fields(node, KeySet.Controller, reporter);
        var lqr = new Fields(fields["lqr"], KeySet.Lqr, reporter);
        fields.Conflict("K", "lqr", "Give the gain, or the weights to derive it from.");
        var (gammaTheta, gammaLambda) = Gamma(fields["gamma"], scope);
        var controller = new ControllerSpec(fields.Span)
        {
            Method = Method(fields["method"], reporter),
            Guard = Flag("guard"),
            Observer = Flag("observer"),
            Combine = reporter.Word(fields["combine"], "softmin", "separate") is { } combine
                ? new((Combination)combine, fields["combine"]!.Span)
                : null,
            GammaTheta = gammaTheta,
            GammaLambda = gammaLambda,
            GammaSafety = Positive("gamma_safety"),
            Alpha = Positive("alpha"),
            Delta = Positive("delta"),
            Softmin = Positive("softmin"),
            Kappa = fields["kappa"].Is("auto") && !scope.IsDeclared("auto") ? null : Positive("kappa"),
            Window = Window(fields["window"], scope),
            Relax = Relax(fields["relax"], scope),
            Sampling = (Sampling?)reporter.Word(fields["sampling"], "damped", "plain"),
            Smid = Smid(fields["smid"], scope),
        };
        if (stateCount == 0 || inputCount == 0) return controller;

        var (perState, perInput) = (new Extent(stateCount, "state"), new Extent(inputCount, "input"));
        return controller with
        {
            Outputs = Outputs(fields["outputs"], states, scope),
            Gain = scope.Numbers(fields["K"], "K", perInput, perState) is { } gain ? new(gain, fields["K"]!.Span) : null,
            LqrStateWeight = scope.Weight(lqr["Q"], "Q", perState, mayBeSingular: true),
            LqrInputWeight = scope.Weight(lqr["R"], "R", perInput),
            LyapunovWeight = scope.Weight(fields["Q"], "Q", perState),
        };

        Located<double>? Positive(string key) => scope.PositiveNumber(fields[key], $"'{key}'");

        Located<bool>? Flag(string key) => reporter.Flag(fields[key]) is { } flag ? new(flag, fields[key]!.Span) : null;
    }

    private static Located<IReadOnlyList<NamedExpression>>? Outputs(
        Node? node, IReadOnlyList<StateSpec> states, Scope scope)
    {
        if (node is null) return null;
        var (reporter, errorsBefore) = (scope.Reporter, scope.Reporter.ErrorCount);
        List<string> choices = [.. states.Select(state => state.Name), .. scope.LetNames];
        var outputs = new List<NamedExpression>();
        foreach (var cell in node is Sequence { Items.Count: > 0 } list ? MatlabCells.Cells(list) : [node])
        {
            if (reporter.Text(cell, "the names of one or more states or lets") is not { } name) continue;
            if (!choices.Contains(name.Text))
            {
                reporter.Report(Rules.UnknownName, name.Span,
                    $"{Wording.Quote(name.Text)} is not a state or a let. {Wording.Suggest(name.Text, choices)}");
            }
            else if (outputs.Any(output => output.Name == name.Text))
            {
                reporter.Report(Rules.RepeatedKey, name.Span, $"The output '{name.Text}' is repeated. Keep one.");
            }
            else if (scope.Resolve(name.Text, name.Span, Site.Output) is { } meaning)
            {
                outputs.Add(new(name.Text, meaning.Value));
            }
        }

        return reporter.ErrorCount > errorsBefore || outputs.Count == 0 ? null : new(outputs, node.Span);
    }

    private static Located<ControlMethod>? Method(Node? node, Reporter reporter)
    {
        if (!node.Is("ideal"))
        {
            ControlMethod[] methods =
                [ControlMethod.Cbf, ControlMethod.Ebsf, ControlMethod.Ebsb, ControlMethod.Acbf, ControlMethod.Racbf];
            var words = Array.ConvertAll(methods, method => method.ToString().ToLowerInvariant());
            return reporter.Word(node, words) is { } index ? new(methods[index], node!.Span) : null;
        }

        reporter.Report(Rules.ValueNotAllowed, node!.Span,
            "The ideal controller is told the true plant, so it exists only in simulation: use 'simulate --method ideal'.");
        return null;
    }

    private static (Located<double>? Theta, Located<double>? Lambda) Gamma(Node? node, Scope scope)
    {
        var rates = new Fields(node as Mapping, KeySet.Gamma, scope.Reporter);
        var both = node is Mapping ? null : scope.PositiveNumber(node, "'gamma'");
        return (both ?? scope.PositiveNumber(rates["theta"], "'gamma'"),
            both ?? scope.PositiveNumber(rates["lambda"], "'gamma'"));
    }

    private static Located<Expr>? Window(Node? node, Scope scope)
    {
        if (scope.Expression(node, Site.Window)?.Value is not { } window) return null;
        if (!window.IsConstant || window.Value > 0)
            return new(window.IsConstant ? window * scope.Error : window, node!.Span);
        scope.Reporter.Report(Rules.ValueNotAllowed, node!.Span,
            "'window' must be a positive slope, or an increasing expression of 'error'.");
        return null;
    }

    private static Located<Relaxation?>? Relax(Node? node, Scope scope)
    {
        if (node is null || node.Is("auto")) return null;
        if (node.Is("none")) return new(null, node.Span);
        if (node is not Mapping)
        {
            scope.Reporter.WrongKind(node, "auto, none, or a band such as {inner: 0.05, outer: 0.5}");
            return null;
        }

        var fields = new Fields(node, KeySet.Relax, scope.Reporter);
        var inner = scope.Constant(fields.Required("inner", "0.05"));
        var outer = scope.Constant(fields.Required("outer", "0.5"));
        if (inner is null || outer is null) return null;

        if (inner.Value >= 0 && inner.Value < outer.Value) return new(new(inner.Value, outer.Value), node.Span);
        scope.Reporter.Report(Rules.ValueNotAllowed, node.Span,
            $"'relax' needs 0 <= inner < outer, but they are {inner} and {outer}.");
        return null;
    }

    private static Located<SmidSettings>? Smid(Node? node, Scope scope)
    {
        if (node is null || node.Is("none")) return null;
        if (node is TextNode) return scope.Reporter.Flag(node) == true ? new(SmidSettings.Default, node.Span) : null;
        var fields = new Fields(node, KeySet.Smid, scope.Reporter);
        var risk = scope.PositiveNumber(fields["risk"], "'risk'");
        var noise = scope.PositiveNumber(fields["noise"], "'noise'");
        if (risk is not { Value: >= 1 })
        {
            return new(new(risk?.Value ?? SmidSettings.Default.Risk, noise?.Value ?? SmidSettings.Default.Noise),
                node.Span);
        }

        scope.Reporter.Report(Rules.ValueNotAllowed, risk.Span,
            "'risk' is a probability and must be below 1: write 0.01 for one per cent.");
        return null;
    }
}
