using System.Text.Json;
using System.Text.Json.Nodes;
using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Cli.Check;

/// <summary>The design for programs. docs/guarantees.md lists the keys.</summary>
internal static class CheckJson
{
    public static JsonObject Of(ControllerDesign design, IEnumerable<Diagnostic> diagnostics)
    {
        var (spec, linear, evidence) = ((MatchedSpec)design.Spec, design.Linear, design.Evidence);
        return new()
        {
            ["name"] = spec.Name,
            ["method"] = Word(design.Tuning.Method),
            ["relative_degrees"] = Map(design.Chains, chain => chain.Name, chain => chain.RelativeDegree),
            ["K"] = Rows(linear.K),
            ["P"] = Rows(linear.P),
            ["poles"] = List(linear.Poles, pole => Numbers([pole.Real, pole.Imaginary])),
            ["error_bound"] = linear.ErrorBound,
            ["kappa"] = evidence.ProvedKappa,
            ["steepest_gradient_found"] = Figures.Json(evidence.Kappa!.Steepest.Value),
            ["steepest_gradient_barrier"] = evidence.Kappa.SteepestChain.Name,
            ["steepest_gradient_at"] = Place(evidence.Kappa.Steepest),
            ["h_star"] = evidence.HStar,
            ["h_star_at"] = Place(evidence.SafeSet.AuthorityLoss),
            ["largest_hbar_found"] = evidence.SafeSet.Peak?.Value,
            ["conditions"] = Map(evidence.Conditions, condition => condition.Key, Condition),
            ["controller"] = Settings(design.Tuning),
            ["chains"] = Map(design.Chains, chain => chain.Name, chain => new JsonObject { ["links"] = List(chain.Links, Text), ["divisor"] = Text(chain.Divisor) }),
            ["A"] = Rows(linear.A),
            ["B"] = Rows(linear.B),
            ["F"] = List(spec.Matched.F, row => List(row, Text)),
            ["known_terms"] = List(spec.Matched.KnownTerm, Text),
            ["theta"] = Map(spec.Matched.Theta, estimate => estimate.Name, Estimate),
            ["lambda"] = Map(spec.Matched.Lambda, estimate => estimate.Name, Estimate),
            ["tracked"] = List(design.Tracking.Outputs, state => spec.States[state].Name),
            ["diagnostics"] = List(diagnostics, Diagnostic),
        };
    }

    public static string Word(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    private static JsonObject Settings(Tuning tuning) => new()
    {
        ["gamma"] = new JsonObject { ["theta"] = tuning.GammaTheta, ["lambda"] = tuning.GammaLambda },
        ["gamma_safety"] = tuning.GammaSafety,
        ["alpha"] = tuning.Alpha,
        ["delta"] = tuning.Delta,
        ["softmin"] = tuning.Softmin,
        ["kappa"] = tuning.Kappa,
        ["window"] = Text(tuning.Window),
        ["relax"] = tuning.Relax is { } relax ? new JsonObject { ["inner"] = relax.Inner, ["outer"] = relax.Outer } : null,
        ["sampling"] = Word(tuning.Sampling),
        ["smid"] = tuning.Smid is { } smid ? new JsonObject { ["risk"] = smid.Risk, ["noise"] = smid.Noise } : null,
    };

    private static JsonObject Condition(Condition condition) =>
        new() { ["verdict"] = Word(condition.Verdict), ["basis"] = Word(condition.Basis), ["finding"] = condition.Finding, ["advice"] = condition.Advice };

    private static JsonObject Estimate(EstimateSpec estimate) =>
        new() { ["definition"] = Text(estimate.Definition), ["range"] = Numbers([estimate.Range.Low, estimate.Range.High]), ["guess"] = estimate.Guess };

    private static JsonObject Diagnostic(Diagnostic found) => new()
    {
        ["code"] = found.Rule.Code,
        ["severity"] = Word(found.Rule.Severity),
        ["line"] = found.Span.Line,
        ["column"] = found.Span.Column,
        ["message"] = found.Message,
    };

    private static JsonObject? Place(Witness? witness) => witness is null ? null : Map(witness.At, pair => pair.Key, pair => pair.Value);

    private static JsonNode? Text(Expr? formula) => formula is null ? null : Formula.Of(formula, maxLength: 2000);

    private static JsonArray Rows(Matrix matrix) => List(matrix.Rows, Numbers);

    private static JsonArray Numbers(IEnumerable<double> values) => List(values, value => Figures.Json(value));

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> value) => new([.. items.Select(value)]);

    private static JsonObject Map<T>(IEnumerable<T> items, Func<T, string> key, Func<T, JsonNode?> value) =>
        new(items.Select(item => KeyValuePair.Create(key(item), value(item))));
}
