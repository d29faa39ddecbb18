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
    private readonly string _name;
    private readonly IReadOnlyList<Member> _members;

    public SoftminMethod(ControllerModel model, MethodSet methods, Varies lanes, bool scaled)
    {
        (_model, _members, _name) = (model, model.Members(scaled), scaled ? "Softmin" : "UnscaledSoftmin");
        var groups = Group(_members.Where(member => member.Table is null));
        var inline = groups.Count == 1 ? groups[0] : [];
        var parts = groups.Where(group => group != inline).Concat(_members.Where(member => member.Table is not null).Select(member => new List<Member> { member }))
            .Select(members => new SoftminPart(model, methods, lanes, members)).ToList();

        var code = methods.Begin(_name, lanes, "state", "ceiling", "gradient", "rate", "leastLink");
        Write(code, inline, parts);
        var number = code.NumberType;
        code.Finish(
            (scaled ? "h̄, the softmin of the scaled last links" : "The softmin of the barriers' unscaled last links")
                + ", and its slopes. Where no member is under the ceiling it gives just the least member.",
            $"private {number} {_name}(in State state, {number} ceiling, out State gradient, out {number} rate, out {number} leastLink)");
    }

    /// <param name="at">C# for a state.</param>
    /// <param name="topic">Names the result.</param>
    public BarrierValue Call(Routine code, string at, Op ceiling, string topic)
    {
        var (value, gradient, rate, link) = (code.Local(topic), code.Local("gradient"), code.Local("rate"), code.Local("leastLink"));
        var moves = HasSlope(_model.State.Count);
        var number = code.NumberType;

        // Named even where it is not needed: the JIT puts a discard far from the other out arguments, and then zeroes all that lies between.
        code.Write($"{number} {value} = {_name}({at}, {{0}}, out State {gradient}, out {number} {rate}, out {number} {link});", ceiling.Widen());
        return new(Result(value), [.. _model.State.Read(gradient).Select((slope, i) => HasSlope(i) ? slope : 0)], moves ? Result(rate) : 0, Result(link));

        static Op Result(string local) => Op.Read(local, Varies.Always);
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
        _model.NameSpecValues(code);
        code.Remark("The members, and the links before them.");
        var (values, leastLink) = SoftminPart.Evaluate(code, inline);
        var results = parts.Select(part => part.CallLeast(code)).ToList();
        var ranges = Enumerable.Range(0, inline.Count).Where(i => inline[i].Chain.Barrier is null).ToList();
        var barriers = Enumerable.Range(0, inline.Count).Except(ranges).ToList();
        Op[] leastRange = ranges.Count > 0 ? [code.Let("leastRange", Weighing.Least([.. ranges.Select(i => values[i])]))] : [];
        var least = code.Let("least", Weighing.Least([.. barriers.Select(i => values[i]), .. results.Select(result => result.Least), .. leastRange]));
        code.Field("leastLink").Value = Op.Reduce([leastLink, .. results.Select(result => result.LeastLink)], (a, b) => a.Is(1) ? b : Op.Call("Min", a, b));
        code.Write("gradient = default;");
        code.Write("rate = default;");
        Cell[] outputs = [.. _model.State.Cells(code, "gradient"), code.Field("rate")];
        var softmin = code.Declare("softmin", least);
        using (code.When(least < Op.Read("ceiling", Varies.Always), "near"))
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

            // Lanes that are not near have added nothing, so these need no mask.
            foreach (var i in slopes.Where(i => weighing.Slopes[i] != outputs[i])) code.Write(outputs[i].Text + " = {0};", weighing.Slopes[i]!.Value);
        }

        code.Write("return {0};", softmin.Value);
    }
}
