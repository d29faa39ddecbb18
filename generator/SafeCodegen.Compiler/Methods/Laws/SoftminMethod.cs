using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using static SafeCodegen.Compiler.Methods.Constants;

namespace SafeCodegen.Compiler.Methods;

/// <param name="Value">h̄; or, where that is sure to be above the ceiling less <see cref="SoftminDepth"/>, a larger number, with no slopes.</param>
/// <param name="Rate">∂h̄/∂t, through the parameters' rates.</param>
/// <param name="LeastLink">See <see cref="Weighing.LeastLink"/>.</param>
internal sealed record BarrierValue(Op Value, IReadOnlyList<Op> Gradient, Op Rate, Op LeastLink);

/// <summary>The method that computes the softmin of some members and its gradient.</summary>
internal sealed class SoftminMethod
{
    private readonly ControllerModel _model;
    private readonly IReadOnlyList<Member> _members;

    public SoftminMethod(ControllerModel model, bool scaled)
    {
        (_model, _members) = (model, model.Members(scaled));
        var groups = Group(_members.Where(member => member.Table is null));
        var inline = groups.Count == 1 ? groups[0] : [];
        var parts = groups.Where(group => group != inline).Concat(_members.Where(member => member.Table is not null).Select(member => new List<Member> { member }))
            .Select(members => new SoftminPart(model, members)).ToList();

        var code = model.Module.Begin(scaled ? "Softmin" : "UnscaledSoftmin", model.Ports.SoftMarginParameters);
        Write(code, inline, parts);
        Procedure = code.Finish(
            (scaled ? "h̄, the softmin of the scaled last links" : "The softmin of the barriers' unscaled last links")
                + ", and its slopes. Where no member is under the ceiling it gives just the least member.");
    }

    public Procedure Procedure { get; }

    /// <param name="topic">Names the result.</param>
    public BarrierValue Call(Routine code, Variable state, Op ceiling, string topic)
    {
        var (gradient, rate, link) = (code.Local("gradient", _model.State), code.Local("rate", Scalar.Number), code.Local("leastLink", Scalar.Number));
        var value = code.Call(topic, Procedure, state, ceiling, gradient, rate, link);
        Op[] slopes = [.. code.Cells(gradient).Append(code[rate]).Select((slope, i) => HasSlope(i) ? slope.Value : 0)];
        return new(value, [.. slopes.Take(_model.State.Count)], slopes[_model.State.Count], code[link].Value);
    }

    private static List<List<Member>> Group(IEnumerable<Member> members)
    {
        var groups = new List<List<Member>>();
        var cost = int.MaxValue;
        foreach (var member in members)
        {
            if (cost > Outlining.MaxOperations - member.Cost)
            {
                groups.Add([]);
                cost = 0;
            }

            groups[groups.Count - 1].Add(member);
            cost += member.Cost;
        }

        return groups;
    }

    private bool HasSlope(int index) => _members.Any(member => !member.Slopes[index].Is(0));

    private void Write(Routine code, List<Member> inline, List<SoftminPart> parts)
    {
        var ports = _model.Ports;
        _model.NameSpecValues(code);
        code.Remark("The members, and the links before them.");
        var (values, leastLink) = SoftminPart.Evaluate(code, inline);
        var results = parts.Select(part => part.CallLeast(code)).ToList();
        var ranges = Enumerable.Range(0, inline.Count).Where(i => inline[i].Chain.Barrier is null).ToList();
        var barriers = Enumerable.Range(0, inline.Count).Except(ranges).ToList();
        Op[] leastRange = ranges.Count > 0 ? [code.Let("leastRange", Weighing.Least([.. ranges.Select(i => values[i])]))] : [];
        var least = code.Let("least", Weighing.Least([.. barriers.Select(i => values[i]), .. results.Select(result => result.Least), .. leastRange]));
        code[ports.LeastLinkOut].Value = Op.Reduce([leastLink, .. results.Select(result => result.LeastLink)], (a, b) => a.Is(1) ? b : Op.Call("Min", a, b));
        code.Clear(ports.GradientOut);
        code.Clear(ports.RateOut);
        Cell[] outputs = [.. code.Cells(ports.GradientOut), code[ports.RateOut]];
        var softmin = code.Declare("softmin", least);
        using (code.When(least < ports.Ceiling.Value, "near"))
        {
            code.Remark("Weights around the least member. One too small to count costs neither an exponential nor a gradient.");
            var weighing = new Weighing(code, least, parts.Count > 0 ? outputs : Weighing.DeclareSlopes(code, _model, inline));
            foreach (var i in barriers) weighing.Add(inline[i], values[i]);
            for (var i = 0; i < parts.Count; i++) parts[i].CallWeigh(code, results[i].Least, least, weighing);
            using (barriers.Count + parts.Count > 0 && ranges.Count > 0 ? code.When(leastRange[0] <= weighing.Cutoff, "some range counts") : default)
            {
                foreach (var i in ranges) weighing.Add(inline[i], values[i]);
            }

            var slopes = Enumerable.Range(0, outputs.Length).Where(HasSlope).ToList();
            code.Remark("Where one member counts alone, it is the softmin.");
            using (code.When(weighing.Sum.Value > 1, "blended"))
            {
                var inverse = code.Let("inverseSum", 1 / weighing.Sum.Value);
                foreach (var i in slopes) weighing.Slopes[i]!.Value *= inverse;
                softmin.Value -= Op.Call("LogOfSum", weighing.Sum.Value) / Sharpness;
            }

            foreach (var i in slopes.Where(i => weighing.Slopes[i] != outputs[i])) outputs[i].Value = weighing.Slopes[i]!.Value;
        }

        code.Return(softmin.Value);
    }
}
