using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Replay;

/// <summary>One bound of a spec that can be widened by some amount.</summary>
/// <param name="Unit">An amount that is a like step for each bound of its key.</param>
/// <param name="Most">The largest amount worth trying.</param>
/// <param name="Widen">Gives the spec with the bound widened, and rounded outward to a few digits.</param>
/// <param name="Read">Gives the bound in such a spec. That of an error is ± its size.</param>
internal sealed record Allowance(
    string Name, double Unit, double Most, Func<Spec, double, Spec> Widen, Func<Spec, ValueRange> Read);

/// <summary>What a spec allows for, by key.</summary>
internal static class Allowances
{
    public const string Error = "error", Disturbances = "disturbances", Delay = "delay";

    /// <summary>Shares of a state's range: the unit of an error that is not declared, and the largest error.</summary>
    private const double FineError = 1e-6, LargestError = 0.1;

    /// <summary>Multiples of a disturbance's size.</summary>
    private const double LargestDisturbance = 1000;

    /// <summary>A disturbance that is not declared is measured in its state's range over this many samples.</summary>
    private const double SlowCrossing = 1000;

    public static IEnumerable<(string Key, IReadOnlyList<Allowance> Bounds)> Of(Spec spec) =>
    [
        (Error, [.. spec.States.Where(state => state.IsMeasured).Select(ErrorOf)]),
        (Disturbances, spec.Plant.Disturbances.Count > 0
            ? [.. spec.Plant.Disturbances.Select(RangeOf)]
            : [.. spec.States.Where(state => IsDriven(state, spec)).Select(state => AddedTo(state, spec))]),
        (Delay, [.. DelayEnds(spec)]),
    ];

    public static string Describe(string key, string name, ValueRange bound) => key switch
    {
        Error => $"{name}: {Given(bound.High)}",
        Delay => bound.Describe(),
        _ => $"{name}: {bound.Describe()}",
    };

    private static Allowance ErrorOf(StateSpec state)
    {
        var (index, declared, width) = (state.Symbol.Index, state.Error?.Value ?? 0, state.Range.Width);
        return new(state.Name, declared > 0 ? declared : FineError * width, LargestError * width, Widen, Read);

        Spec Widen(Spec spec, double amount) => spec with
        {
            States = With(spec.States, index, state with { Error = new(Up(declared + amount), state.Span) }),
        };

        ValueRange Read(Spec spec) => new(-spec.States[index].Error!.Value, spec.States[index].Error!.Value);
    }

    private static Allowance RangeOf(DisturbanceSpec disturbance)
    {
        var (index, range) = (disturbance.Symbol.Index, disturbance.Range);
        var size = range.Width > 0 ? range.Width / 2 : Math.Max(Math.Abs(range.Low), 1);
        return new(disturbance.Name, size, LargestDisturbance * size, Widen, spec =>
            spec.Plant.Disturbances[index].Range);

        Spec Widen(Spec spec, double amount) => spec with
        {
            Plant = spec.Plant with
            {
                Disturbances = With(spec.Plant.Disturbances, index,
                    disturbance with { ExactRange = Around(range, amount, spec.Graph) }),
            },
        };
    }

    private static bool IsDriven(StateSpec state, Spec spec) => spec.Plant.Derivatives[state.Symbol.Index].Symbols()
        .Any(symbol => symbol.Role is SymbolRole.Input or SymbolRole.Unknown);

    /// <summary>For a spec with none: a disturbance that is added to a state's derivative.</summary>
    private static Allowance AddedTo(StateSpec state, Spec written)
    {
        var (name, index) = ($"added to {state.Name}'", state.Symbol.Index);
        var size = state.Range.Width / (SlowCrossing * written.SampleTime.Value);
        return new(name, FineError * size, SlowCrossing * size, Widen,
            spec => spec.Plant.Disturbances.Single(disturbance => disturbance.Name == name).Range);

        Spec Widen(Spec spec, double amount)
        {
            var plant = spec.Plant;
            var symbol = spec.Graph.Symbol(name, SymbolRole.Disturbance, plant.Disturbances.Count);
            return spec with
            {
                Plant = plant with
                {
                    Derivatives = With(plant.Derivatives, index, plant.Derivatives[index] + symbol),
                    Disturbances = [.. plant.Disturbances, new(symbol, Around(default, amount, spec.Graph))],
                },
            };
        }
    }

    private static IEnumerable<Allowance> DelayEnds(Spec written)
    {
        var (delay, sample) = (written.Timing.Delay, written.SampleTime.Value);
        var longest = SpecLimits.DelaySamples * sample;
        if (delay.High < longest)
            yield return End(longest - delay.High, (now, more) => new(now.Low, Math.Min(longest, Up(now.High + more))));
        if (delay.Low > 0)
            yield return End(delay.Low, (now, more) => new(Math.Max(0, -Up(more - now.Low)), now.High));

        Allowance End(double most, Func<ValueRange, double, ValueRange> widen) => new(
            Delay, sample, most,
            (spec, amount) => spec with { Timing = spec.Timing with { Delay = widen(spec.Timing.Delay, amount) } },
            spec => spec.Timing.Delay);
    }

    private static ExactRange Around(ValueRange range, double amount, ExpressionGraph graph) =>
        new(graph.Number(Digits.Exact(-Up(amount - range.Low))), graph.Number(Digits.Exact(Up(range.High + amount))));

    private static double Up(double value) => Digits.Ceiling(value, 2);

    private static List<T> With<T>(IReadOnlyList<T> items, int index, T item) =>
        [.. items.Select((old, i) => i == index ? item : old)];
}
