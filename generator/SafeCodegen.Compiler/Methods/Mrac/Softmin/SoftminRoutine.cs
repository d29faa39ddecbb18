using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <param name="Value">h̄; or, where no term is under the ceiling, the least term, with no slopes.</param>
/// <param name="TimeSlope">∂h̄/∂t, through the parameters' rates.</param>
/// <param name="LeastLink">The least of h₁ to h_{r−1}, of which only the sign matters. NaN where a term is not finite.</param>
internal sealed record BarrierValue(Op Value, IReadOnlyList<Op> Gradient, Op TimeSlope, Op LeastLink);

/// <summary>The routine that computes the softmin of some terms and its gradient. Under separate constraints it is their minimum.</summary>
internal sealed class SoftminRoutine
{
    private readonly MracFrame _frame;
    private readonly IReadOnlyList<BarrierTerm> _terms;

    /// <param name="subject">What it computes, for its summary.</param>
    public SoftminRoutine(MracFrame frame, IReadOnlyList<BarrierTerm> terms, string name, string subject)
    {
        (_frame, _terms) = (frame, terms);
        var groups = BarrierTerm.Group(terms);
        var inline = groups.Count(group => group.Table is null) == 1 ? groups[0].Members : [];
        var parts = groups.Skip(inline.Count > 0 ? 1 : 0).Select(group => new SoftminPart(frame, group)).ToList();

        var code = frame.Module.Begin(name, frame.Ports.SoftMarginParameters);
        Write(code, inline, parts);
        Procedure = code.Finish($"{subject}, and its slopes. Where no term is under the ceiling it gives just the least term.");
    }

    public Procedure Procedure { get; }

    private Ports Ports => _frame.Ports;

    /// <param name="topic">Names the result.</param>
    public BarrierValue Call(Routine code, Variable state, Op ceiling, string topic)
    {
        var gradient = code.Local("gradient", Ports.State);
        var (timeSlope, link) = (code.Local("timeSlope", Scalar.Number), code.Local("leastLink", Scalar.Number));
        var value = code.Call(topic, Procedure, state, ceiling, gradient, timeSlope, link);
        Op[] slopes = [.. code.Cells(gradient).Append(code[timeSlope]).Select((slope, i) => HasSlope(i) ? slope.Value : 0)];
        return new(value, [.. slopes.Take(Ports.State.Count)], slopes[Ports.State.Count], code[link].Value);
    }

    private bool HasSlope(int index) => _terms.Any(term => !term.Slopes[index].Is(0));

    private void Write(Routine code, IReadOnlyList<BarrierTerm> inline, List<SoftminPart> parts)
    {
        _frame.NameSpecValues(code);
        code.Remark("The terms, and the links before them.");
        var leastLink = BarrierTerm.Evaluate(code, inline).LeastLink;
        var ofParts = parts.Select(part => part.CallLeast(code)).ToList();
        var ranges = inline.Where(term => term.Chain.Barrier is null).ToList();
        var barriers = inline.Except(ranges).ToList();
        Op[] leastRange = ranges.Count > 0 ? [code.Let("leastRange", Minimum.Of([.. ranges.Select(term => term.Value)]))] : [];
        Op[] candidates = [.. barriers.Select(term => term.Value), .. ofParts.Select(part => part.Least), .. leastRange];
        var least = code.Let("least", Minimum.Of(candidates));
        code[Ports.LeastLinkOut].Value =
            Op.Reduce([leastLink, .. ofParts.Select(part => part.LeastLink)],
                (a, b) => a.Is(1) ? b : Op.Call(Intrinsic.Min, a, b));
        code.Clear(Ports.GradientOut);
        code.Clear(Ports.RateOut);
        Cell[] outputs = [.. code.Cells(Ports.GradientOut), code[Ports.RateOut]];
        var softmin = code.Declare("softmin", least);
        using (code.When(least < Ports.Ceiling.Value, "near"))
        {
            code.Remark("Weights around the least term. One too small to count costs neither an exponential nor a gradient.");
            var weighing = new Weighing(code, _frame, least, parts.Count > 0 ? outputs : Weighing.DeclareSlopes(code, Ports, inline));
            foreach (var term in barriers) weighing.Add(term, term.Value);
            for (var i = 0; i < parts.Count; i++) parts[i].CallWeigh(code, ofParts[i].Least, least, weighing);
            using (candidates.Length > 1 && ranges.Count > 0 ? code.When(leastRange[0] <= weighing.Cutoff, "some range counts") : default)
            {
                foreach (var term in ranges) weighing.Add(term, term.Value);
            }

            var slopes = Enumerable.Range(0, outputs.Length).Where(HasSlope).ToList();
            weighing.Blend(softmin, slopes);
            foreach (var i in slopes) outputs[i].Value = weighing.Slopes[i]!.Value;
        }

        code.Return(softmin.Value);
    }
}
