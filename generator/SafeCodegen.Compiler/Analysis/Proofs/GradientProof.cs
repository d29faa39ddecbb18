using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Bounds the gradient of one term of the softmin, a little more tightly with each call to <see cref="Refine"/>.
/// </summary>
internal sealed class GradientProof
{
    private const int BoxesPerCall = 32, MaxCaseDepth = 3;

    /// <summary>The ratio of its bound to its best value at which the reduced problem is given no more work.</summary>
    private const double GapWhenSolved = 1.001, GapPastGoal = 1.02;

    /// <summary>Of the whole budget, for each of the searches for jumps and for poles.</summary>
    private const double ContinuityShare = 0.2;

    private readonly Domain _domain;
    private readonly BranchAndBound _direct;
    private readonly Reduction? _reduction;
    private readonly BranchAndBound? _reduced;
    private int _calls;

    /// <param name="normalized">The last link, where the term is its automatic normalisation.</param>
    public GradientProof(Expr term, Expr? normalized, Domain domain, WorkBudget budget)
    {
        _domain = domain;
        Jump = Continuity.Jumps(term, domain, budget.Part(ContinuityShare)).FirstOrDefault()?.Operands[0]
            ?? Poles.First(term, domain, budget.Part(ContinuityShare));
        var squaredSlope = ByCases(Slopes.SquaredNorm(term, new()), MaxCaseDepth);
        _direct = new(squaredSlope, domain.RangeOf, budget);
        if (!CanImprove) return;
        _reduction = (normalized is null ? null : QuadraticReduction.Of(normalized, domain))
            ?? Reduction.OfRelativeMotion(term, squaredSlope, domain);
        if (_reduction is not null) _reduced = new(_reduction.SquaredSlope, _reduction.RangeOf, budget);
    }

    /// <summary>What is 0 where the term may jump, if it may.</summary>
    public Expr? Jump { get; }

    public double Found => Math.Sqrt(Math.Max(_direct.Found.Value, 0));

    public Witness Steepest => Witness.Of(_direct.Found with { Value = Found }, _direct.Variables, _domain);

    /// <summary>True at every stage.</summary>
    public double Bound => Jump is not null
        ? double.PositiveInfinity
        : Math.Min(Rounding.SqrtUp(Math.Max(_direct.Bound, 0)), ReducedBound);

    public bool CanImprove => Jump is null && _direct.CanImprove;

    /// <summary>Where the enclosure stays infinite however small the box.</summary>
    public Witness? Singularity =>
        _direct.Unresolved is { } box && double.IsInfinity(Bound)
            ? Witness.Of(new(BranchAndBound.Centre(box), Bound), _direct.Variables, _domain)
            : null;

    private double ReducedBound => _reduction?.SlopeBound(_reduced!.Bound) ?? double.PositiveInfinity;

    public void Search(int climbs, WorkBudget budget) => _direct.Search(samples: 24 * climbs, climbs, budget);

    public void Refine(double goal, WorkBudget budget)
    {
        // The reduced problem may cover more than the box. Once it is solved, or is seen to pass the goal, only the
        // direct one can do better.
        var gap = _reduced?.Found.Value > goal * goal ? GapPastGoal : GapWhenSolved;
        var reduces = _reduced is { CanImprove: true } && _reduced.Bound > _reduced.Found.Value * gap;
        var search = reduces ? _reduced! : _direct;
        for (var i = 0; i < BoxesPerCall && search.CanImprove && !budget.IsSpent; i++) search.Refine(budget);

        // Climbing gets rarer as the proof goes on.
        _calls++;
        if (_calls < 4 || (_calls & (_calls - 1)) != 0) return;
        Search(climbs: 3, budget);
        if (reduces) _reduced!.Search(samples: 0, climbs: 2, budget);
    }

    /// <summary>
    /// Moves the tests to the top. Left inside, each element of the gradient could take its own side of a kink.
    /// </summary>
    private static Expr ByCases(Expr root, int depth)
    {
        if (depth == 0) return root;
        var first = Traversal.Nodes([root]).OfType<Call>().FirstOrDefault(call => call.Function == Function.IfPositive);
        if (first?.Operands[0] is not { } test) return root;
        var (then, otherwise) = (ByCases(Side(root, 1), depth - 1), ByCases(Side(root, 2), depth - 1));
        return root.Graph.Call(Function.IfPositive, test, then, otherwise);

        Expr Side(Expr whole, int branch) => whole.Substitute(node =>
            node is Call { Function: Function.IfPositive } call && call.Operands[0] == test
                ? Side(call.Operands[branch], branch)
                : null);
    }
}
