using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>Coefficient · Π base^power, and the cheapest way that we know to add several up.</summary>
internal sealed record Monomial(double Coefficient, IReadOnlyList<(Op Base, int Power)> Factors)
{
    public static Monomial One { get; } = new(1, []);

    /// <summary>Horner's rule for many variables: takes out the factor that most terms share, again and again.</summary>
    public static Op Sum(IEnumerable<Monomial> terms)
    {
        var remaining = terms.Where(term => term.Coefficient != 0).ToList();
        var factored = new List<Monomial>();
        while (MostShared(remaining) is { } shared)
        {
            var group = remaining.Where(term => term.PowerOf(shared) > 0).ToList();
            remaining.RemoveAll(term => term.PowerOf(shared) > 0);
            var scale = group.All(term => Math.Abs(term.Coefficient) == Math.Abs(group[0].Coefficient)) ? group[0].Coefficient : 1;
            var common = new Monomial(scale,
                [.. group[0].Factors.Select(factor => (factor.Base, Power: group.Min(term => term.PowerOf(factor.Base)))).Where(factor => factor.Power > 0)]);
            factored.Add(new(scale, [(common.Product() * Sum(group.Select(term => term.Over(common))), 1)]));
        }

        // The constant goes last, so that c + s and c − s share s.
        var varying = factored.Concat(remaining.Where(term => term.Factors.Count > 0)).ToList();
        return Op.Dot(varying.Select(term => term.Coefficient), varying.Select(term => term.Product()))
            + remaining.Where(term => term.Factors.Count == 0).Sum(term => term.Coefficient);
    }

    public Monomial Times(Op value, int power = 1) => value switch
    {
        _ when power == 0 => this,
        { Kind: OpKind.Constant } => this with { Coefficient = Coefficient * PortableMath.Pow(value.Value, power) },
        { Kind: OpKind.Negate } => Times(-1, power).Times(value.Operands[0], power),
        _ => this with { Factors = [.. Factors.Where(factor => !factor.Base.Equals(value)), (value, PowerOf(value) + power)] },
    };

    private static Op? MostShared(List<Monomial> terms) =>
        terms.Count < 2 ? null : terms.SelectMany(term => term.Factors).GroupBy(factor => factor.Base)
            .Where(group => group.Count() > 1).OrderByDescending(group => group.Count()).FirstOrDefault()?.Key;

    private static Op Raise(Op value, int power)
    {
        if (power == 1) return value;
        var half = Raise(value, power / 2);
        return power % 2 == 0 ? half * half : half * half * value;
    }

    private int PowerOf(Op value) => Factors.FirstOrDefault(factor => factor.Base.Equals(value)).Power;

    private Monomial Over(Monomial divisor) =>
        new(Coefficient / divisor.Coefficient,
            [.. Factors.Select(factor => (factor.Base, Power: factor.Power - divisor.PowerOf(factor.Base))).Where(factor => factor.Power > 0)]);

    // The costly factors come first, so that x·f and y·f share f, and the reciprocals follow what they divide.
    private Op Product()
    {
        var powers = Factors.OrderBy(factor => factor.Base.Depth == 0 ? 2 : factor.Base.Kind == OpKind.Divide ? 1 : 0)
            .Select(factor => Raise(factor.Base, factor.Power)).ToList();
        return powers.Count > 8 ? Op.Reduce(powers, (a, b) => a * b) : powers.Aggregate((Op)1, (product, power) => product * power);
    }
}
