using System.Text.Json.Nodes;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Ebsf;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Methods.Robot;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Check;

/// <summary>
/// The design for programs. Every key is always there, and is null where the method has no such thing.
/// </summary>
internal static class CheckJson
{
    // Only a formula whose shared parts make its text explode is this long.
    private const int LongestFormula = 100_000;

    public static JsonObject Of(ControllerDesign design, IEnumerable<Diagnostic> diagnostics)
    {
        var (spec, paper) = (design.Spec, design.Law as MracDesign);
        var (linear, evidence, matched) = (paper?.Linear, paper?.Evidence, paper?.Spec.Matched);
        return new()
        {
            ["name"] = spec.Name,
            ["method"] = Word(design.Choice.Method),
            ["guarantee"] = new GuaranteeWords(design).Key,
            ["guarantee_witness"] = Witness(design.Guard?.Witness),
            ["start_is_provable"] = design.Guard?.StartIsProvable,
            ["provable_share"] = design.Room?.ProvableShare,
            ["standoff"] = Map(design.Room?.Standoffs, pair => pair.Key, pair => pair.Value),
            ["relative_degrees"] = Map(design.Chains, chain => chain.Name, chain => chain.RelativeDegree),
            ["K"] = Rows(linear?.K),
            ["P"] = Rows(linear?.P),
            ["poles"] = List(linear?.Poles, pole => Numbers([pole.Real, pole.Imaginary])),
            ["error_bound"] = linear?.ErrorBound,
            ["kappa"] = evidence?.ProvedKappa,
            ["steepest_gradient_found"] = Json(evidence?.Kappa?.Steepest.Value),
            ["steepest_gradient_barrier"] = evidence?.Kappa?.SteepestChain.Name,
            ["steepest_gradient_at"] = Location(evidence?.Kappa?.Steepest),
            ["h_star"] = evidence?.HStar,
            ["h_star_at"] = Location(evidence?.SafeSet.AuthorityLoss),
            ["largest_hbar_found"] = Json(evidence?.SafeSet.Peak?.Value),
            ["conditions"] = Map(design.Conditions, condition => condition.Key, Condition),
            ["controller"] = Settings(design, paper),
            ["chains"] = Map(design.Chains, chain => chain.Name, Chain),
            ["dynamics"] = Map(
                spec.States, state => state.Name, state => Text(spec.Plant.Derivatives[state.Symbol.Index])),
            ["A"] = Rows(linear?.A),
            ["B"] = Rows(linear?.B),
            ["F"] = List(matched?.F, row => List(row, Text)),
            ["known_terms"] = List(matched?.KnownTerm, Text),
            ["theta"] = Map(matched?.Theta ?? Unknowns(spec), estimate => estimate.Name, Estimate),
            ["lambda"] = Map(matched?.Lambda, estimate => estimate.Name, Estimate),
            ["tracked"] = List(DesignFacts.Outputs(design), name => name),
            ["robot"] = design.Law is RobotDesign robot ? new RobotFacts(robot).ToJson() : null,
            ["diagnostics"] = List(diagnostics, Diagnostic),
        };
    }

    private static IEnumerable<EstimateSpec> Unknowns(Spec spec) => spec.Plant.Unknowns.Select(unknown =>
        new EstimateSpec(unknown.Name, unknown.Range, unknown.Guess, unknown.Symbol, unknown.Span));

    private static JsonObject Settings(ControllerDesign design, MracDesign? paper)
    {
        var (given, settings) = (design.Spec.Controller, paper?.Settings);
        return new()
        {
            ["guard"] = design.IsGuarded,
            ["combine"] = Word(paper?.Combine ?? Combination.Separate),
            ["gamma"] = settings is null
                ? null
                : new JsonObject { ["theta"] = settings.GammaTheta, ["lambda"] = settings.GammaLambda },
            ["gamma_safety"] = paper is null ? null : SecondEstimateDesign.RateIn(given),
            ["alpha"] = settings?.Alpha ?? design.Law.ConstraintRate,
            ["delta"] = settings?.Delta,
            ["softmin"] = settings?.Softmin,
            ["kappa"] = paper?.Kappa,
            ["window"] = Text((paper as EbsfDesign)?.Window),
            ["relax"] = settings?.Relax is { } relax
                ? new JsonObject { ["inner"] = relax.Inner, ["outer"] = relax.Outer }
                : null,
            ["smoothing"] = Map(design.Smoothing?.Index(), gain => design.Spec.States[gain.Index].Name, gain => gain.Item),
            ["sampling"] = paper is null ? null : Word(EbsfDesign.SamplingIn(given)),
            ["smid"] = paper?.Smid is { } smid ? new JsonObject { ["risk"] = smid.Risk, ["noise"] = smid.Noise } : null,
        };
    }

    private static JsonObject? Witness(BoundaryWitness? witness) => witness is null ? null : new()
    {
        ["barrier"] = witness.Chain.Name,
        ["state"] = Map(witness.State, pair => pair.Key, pair => pair.Value),
        ["plant"] = Map(witness.Plant, pair => pair.Key, pair => pair.Value),
        ["best_rate"] = Json(witness.BestRate),
    };

    private static JsonObject Chain(Chain chain) =>
        new() { ["links"] = List(chain.Links, Text), ["divisor"] = Text(chain.Divisor) };

    private static JsonObject Condition(Condition condition) => new()
    {
        ["verdict"] = Word(condition.Verdict),
        ["basis"] = Word(condition.Basis),
        ["finding"] = condition.Finding,
        ["advice"] = condition.Advice,
    };

    private static JsonObject Estimate(EstimateSpec estimate) => new()
    {
        ["definition"] = Text(estimate.Definition),
        ["range"] = Numbers([estimate.Range.Low, estimate.Range.High]),
        ["guess"] = estimate.Guess,
    };

    private static JsonObject Diagnostic(Diagnostic found) => new()
    {
        ["code"] = found.Rule.Code,
        ["severity"] = Word(found.Rule.Severity),
        ["line"] = found.Span.Line,
        ["column"] = found.Span.Column,
        ["message"] = found.Message,
    };

    private static JsonObject? Location(Witness? witness) => Map(witness?.At, pair => pair.Key, pair => pair.Value);

    private static JsonNode? Text(Expr? formula) => formula is null ? null : Formula.Exactly(formula, LongestFormula);

    private static JsonArray? Rows(Matrix? matrix) => List(matrix?.Rows, Numbers);

    private static JsonArray? Numbers(IEnumerable<double> values) => List(values, value => Json(value));

    private static JsonArray? List<T>(IEnumerable<T>? items, Func<T, JsonNode?> value) =>
        items is null ? null : new([.. items.Select(value)]);

    private static JsonObject? Map<T>(IEnumerable<T>? items, Func<T, string> key, Func<T, JsonNode?> value) =>
        items is null ? null : new(items.Select(item => KeyValuePair.Create(key(item), value(item))));
}
