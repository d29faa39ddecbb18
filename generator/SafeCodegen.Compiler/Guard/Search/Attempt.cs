using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>The input that a box of inputs is centred on.</summary>
internal enum Centre
{
    /// <summary>The method's.</summary>
    Wanted,
    Last,

    /// <summary>The one nearest to 0.</summary>
    Rest,
}

/// <summary>
/// One box of inputs in which the guard looks for a proof. A small box gives a tight tube, and a large one gives a
/// choice.
/// </summary>
/// <param name="Radius">In each input's unit.</param>
internal sealed record Attempt(Centre Centre, double Radius)
{
    private const double Tight = 0.02, Loose = 0.2, Wide = 2.5, Widest = 25;

    /// <summary>
    /// It holds all of the limits, and does not depend on the step. The proof for all time rests on it.
    /// </summary>
    public static Attempt Whole { get; } = new(Centre.Rest, Wide);

    public static Attempt First { get; } = new(Centre.Wanted, Tight);

    /// <summary>In the order in which they are made.</summary>
    public static IReadOnlyList<Attempt> For(Spec spec) => spec.Inputs.All(input => input.Limits is { IsBounded: true })
        ? [First, new(Centre.Wanted, Loose), Whole, new(Centre.Last, Loose), new(Centre.Last, Tight)]
        :
        [
            First, new(Centre.Wanted, Loose), new(Centre.Wanted, Wide),
            new(Centre.Last, Loose), new(Centre.Last, Tight), new(Centre.Last, Wide),
            Whole, new(Centre.Rest, Widest), new(Centre.Rest, Loose),
        ];

    /// <summary>The box of the attempt with a number, in a step. It may reach past the limits.</summary>
    public static Op[] BoxOf(
        Routine code, Module module, IReadOnlyList<Attempt> attempts, Op attempt, Spec spec, IReadOnlyList<double> units, Op[] wanted, Op[] last)
    {
        code.Remark("A box around u₁, the last input or the input nearest to 0.");
        var radii = ByAttempt("AttemptRadii", each => each.Radius);
        var centres = ByAttempt("AttemptCentres", each => Op.Index((int)each.Centre));
        var (radius, kind) = (code.Let("radius", radii[attempt]), code.Let("centre", centres[attempt]));
        return [.. spec.Inputs.Select((input, j) =>
        {
            var notWanted = Op.Select(Is(Centre.Last), last[j], PlantScales.Rest(input));
            var centre = code.Let(input.Name + " centre", Op.Select(Is(Centre.Wanted), wanted[j], notWanted));
            var reach = radius * units[j];
            return Op.Interval(centre - reach, centre + reach);
        })];

        Op Is(Centre centre) => Op.Same(kind, (int)centre);

        Variable ByAttempt(string name, Func<Attempt, Op> valueOf) =>
            module.ConstantArray(name, [.. attempts.Select(valueOf)], attempts.Count);
    }

    /// <summary>The box around a centre, within the limits.</summary>
    public Interval[] Around(IEnumerable<double> centre, GuardDesign design) => [.. centre.Select((value, j) =>
    {
        var limits = design.Spec.RangeOf(design.Spec.Inputs[j].Symbol).ToInterval();
        var reach = Radius * design.Units[j];
        return new Interval(limits.Clamp(value - reach), limits.Clamp(value + reach));
    })];
}
