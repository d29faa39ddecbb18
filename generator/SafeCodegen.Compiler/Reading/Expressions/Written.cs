using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>An expression, with what simplification forgets about how it was written.</summary>
internal sealed class Written(Expr value, SourceSpan span, Written.Details details)
{
    // A let that is reached along more paths than this counts as unconditional, or a ladder of ifs would take
    // exponential time.
    private const int MostVisits = 8;
    private const int MostConditions = 32;

    private readonly Details _details = details;

    public Expr Value { get; } = value;

    public SourceSpan Span { get; } = span;

    /// <summary>One symbol for each role that it mentions, directly or through a let.</summary>
    public IReadOnlyList<Symbol> Mentions => _details.Mentions;

    /// <summary>Was parsed, and is not a built-in name or a bare variable.</summary>
    public bool HasText => _details.Terms.Count > 0;

    /// <summary>For each of the expressions and each let that they use, its operations.</summary>
    public static IEnumerable<IEnumerable<WrittenOperation>> Operations(IEnumerable<Written> expressions) =>
        LetsUsed(expressions)
            .Select(use => use.Let._details.Operations.Select(operation =>
                operation with { Conditions = [.. use.Conditions, .. operation.Conditions] }));

    /// <summary>The equation that has these sides. Its lets are walked only when its terms are asked for.</summary>
    public static WrittenEquation AsEquation(IReadOnlyList<Written> sides, SourceSpan span) => new(
        span,
        LetsUsed(sides).SelectMany(use => use.Let._details.Terms),
        LetsUsed(sides).SelectMany(use => use.Let._details.Products));

    private static IEnumerable<Use> LetsUsed(IEnumerable<Written> expressions)
    {
        var pending = new Queue<Use>(expressions.Select(expression => new Use(expression, [])));
        var visits = new Dictionary<Written, List<IReadOnlyList<BranchCondition>>>();
        while (pending.Count > 0)
        {
            var (let, conditions) = pending.Dequeue();
            if (!visits.TryGetValue(let, out var earlier)) visits[let] = earlier = [];
            if (earlier.Any(weaker => weaker.All(conditions.Contains))) continue;
            if (earlier.Count >= MostVisits) conditions = [];
            earlier.Add(conditions);
            yield return new(let, conditions);
            foreach (var use in let._details.Lets)
                pending.Enqueue(use with { Conditions = [.. conditions.Concat(use.Conditions).Take(MostConditions)] });
        }
    }

    internal sealed record Use(Written Let, IReadOnlyList<BranchCondition> Conditions);

    internal sealed class Details
    {
        public List<Symbol> Mentions { get; } = [];

        public List<WrittenOperation> Operations { get; } = [];

        public List<Use> Lets { get; } = [];

        public List<Located<Expr>> Terms { get; } = [];

        public List<IReadOnlyList<Expr>> Products { get; } = [];
    }
}
