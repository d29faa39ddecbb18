using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Chooses how often a step narrows the tube that the envelope gives. Any number is sound.</summary>
internal static class Contractions
{
    private const int Most = 12, SampledStates = 9;

    /// <summary>A tube is narrow enough once no rate is more than this many times wider than it can get.</summary>
    private const double Narrow = 1.5;

    /// <summary>A width below this share of a rate is not worth a round.</summary>
    private const double RoundingNoise = 1e-5;

    /// <summary>The fewest after which a typical tube is about as narrow as it can get.</summary>
    public static int For(GuardDesign design)
    {
        if (design.Envelope is null || design.Plant.IntegrationOrder is not null) return 1;
        var (guard, sampler, rates) = (GuardFrame.Alone(design), new Sampler(), new List<Interval[]>());
        var tubes = new TubeRoutines(guard, Most);
        var needed = Enumerable.Range(0, SampledStates).Select(_ =>
        {
            var interpreter = new Interpreter(new ShippedArithmetic(), guard.Ports, [guard.Controller.SampleTime]);
            var state = sampler.Inside(Domain.StateBox(design.Spec));
            double[] point =
                [.. design.Plant.Coordinates.Select(symbol => design.Spec.ValueAsWritten(symbol, state, []))];
            interpreter[guard.Inputs].CopyFrom(
                Attempt.First.Around(sampler.Inside([.. design.Envelope.Inputs]), design));
            interpreter.Run(tubes.StartAround, point, interpreter[guard.Start]);
            rates.Clear();
            interpreter.Watch(tubes.EncloseRates, given => rates.Add(given[1].ToArray()));
            interpreter.Run(tubes.FindTube, interpreter[guard.Start], true);
            var last = rates[rates.Count - 1];
            return 1 + rates.FindIndex(found => !found.Where((rate, i) => IsWide(rate, last[i])).Any());
        });
        return needed.OrderBy(count => count).ElementAt(SampledStates / 2);
    }

    private static bool IsWide(Interval rate, Interval narrowest) =>
        narrowest.IsBounded && !(rate.Width <= (Narrow * narrowest.Width) + (RoundingNoise * rate.Magnitude));
}
