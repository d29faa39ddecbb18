using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Says where a spec's scales do not fit a float's seven digits, or its range.</summary>
internal sealed class FloatScales(Spec spec, DiagnosticBag diagnostics)
{
    private const double Epsilon = 1.0 / (1 << 23);

    // A step refuses a square past 1e18, and interval arithmetic adds 1e-18 to each product for underflow.
    private const double LargestSize = 1e9, LeastWidth = 1e-9;

    // Fewer steps than this across a range, or within one sample's fastest move, and rounding rivals what is measured.
    private const double LeastStepsInRange = 1e4, LeastStepsInSample = 32;

    private const int Samples = 500;

    private const string Remedy = "or use --precision double.";

    /// <param name="smid">Its settings, where it is on.</param>
    public void Check(SmidSettings? smid)
    {
        var (speeds, authority) = SampleDynamics();
        foreach (var (state, i) in spec.States.Select((state, i) => (state, i)))
        {
            if (!Fits($"The range of '{state.Name}'", state.Range, state.Span)) continue;
            CheckError(state);
            CheckMove(state, speeds[i] * spec.SampleTime.Value);
            if (smid is not null && authority[i] > 0) CheckNoise(state, smid, authority[i]);
        }

        foreach (var input in spec.Inputs)
        {
            if (input.Limits is { IsBounded: true, Width: > 0 } limits)
                Fits($"The range of '{input.Name}'", limits, input.Span);
        }
    }

    /// <summary>The most that two neighbouring floats of the range can differ by.</summary>
    private static double StepOf(ValueRange range) => Epsilon * Math.Max(-range.Low, range.High);

    private static string Text(double value) => NumberText.Rounded(Digits.Nearest(value, 2));

    private bool Fits(string subject, ValueRange range, SourceSpan span)
    {
        if (FaultOf(range) is not { } fault) return true;
        Warn(span, $"{subject} {fault}");
        return false;
    }

    private static string? FaultOf(ValueRange range)
    {
        var (size, width) = (Math.Max(-range.Low, range.High), Text(range.Width));
        if (size > LargestSize)
            return $"reaches {Text(size)}, and a step in float refuses squares past 1e18. Choose larger units,";
        if (range.Width < LeastWidth)
            return $"is {width} wide, and products of such values underflow in a float. Choose smaller units,";
        if (range.Width >= LeastStepsInRange * StepOf(range)) return null;
        return $"is {width} wide, and floats there are up to {Text(StepOf(range))} apart. "
            + "Measure it from a point inside the range,";
    }

    private void CheckError(StateSpec state)
    {
        if (state.Error is not { Value: > 0 } error || error.Value >= StepOf(state.Range)) return;
        Warn(error.Span, $"The error of '{state.Name}' is {Text(error.Value)}, but floats in its range are up to "
            + $"{Text(StepOf(state.Range))} apart, and the guard must allow for that too. Narrow the range,");
    }

    private void CheckMove(StateSpec state, double move)
    {
        if (!(move > 0 && move < LeastStepsInSample * StepOf(state.Range))) return;
        Warn(spec.SampleTime.Span,
            $"The largest move of '{state.Name}' in one sample that a search found is {Text(move)}, "
            + $"and floats in its range are up to {Text(StepOf(state.Range))} apart. "
            + "The controller would learn from rounding. Sample more slowly,");
    }

    /// <summary>
    /// SMID divides a state's change by the sample time and by what an input does to it, and so its rounding.
    /// </summary>
    private void CheckNoise(StateSpec state, SmidSettings smid, double authority)
    {
        var rounding = StepOf(state.Range) / (spec.SampleTime.Value * authority);
        if (rounding <= smid.Noise) return;
        Warn(spec.Controller.Smid?.Span ?? state.Span,
            $"Rounding '{state.Name}' to a float can move SMID's measurement by {Text(rounding)}, "
            + $"which is more than its noise of {Text(smid.Noise)}, so its sets may lose the truth. Raise the noise,");
    }

    private void Warn(SourceSpan span, string message) =>
        diagnostics.Report(Rules.FloatTooCoarse, span, $"{message} {Remedy}");

    /// <summary>For each state, the largest |x'| and the largest |∂x'/∂u| that were found.</summary>
    private (double[] Speeds, double[] Authority) SampleDynamics()
    {
        var derivatives = spec.Plant.Derivatives.Select(rate => rate is Symbol { Role: SymbolRole.Computed } joint
            ? spec.Graph.Number(Rational.FromDouble(spec.Robot!.Joints[joint.Index].Acceleration))
            : rate).ToList();
        var symbols = derivatives.SelectMany(derivative => derivative.Symbols()).Distinct().ToList();
        var (tape, sampler) = (new Tape(derivatives, symbols), new Sampler());
        Interval[] box = [.. symbols.Select(RangeOf)];
        var (speeds, authority) = (new double[derivatives.Count], new double[derivatives.Count]);
        for (var sample = 0; sample < Samples; sample++)
        {
            var point = sampler.InsideOrOnFaces(box);
            var rates = RatesAt(point);
            Raise(speeds, rates);
            foreach (var input in symbols.Where(symbol => symbol.Role == SymbolRole.Input))
            {
                double[] pushed = [.. point.Zip(symbols, (value, symbol) => symbol == input ? value + 1 : value)];
                var slopes = RatesAt(pushed).Zip(rates, (after, before) => after - before).ToArray();
                Raise(authority, slopes);

                // An input with no limits can move the state as fast as it likes.
                if (!IsLimited(input))
                    Raise(speeds, [.. slopes.Select(slope => slope == 0 ? 0 : double.PositiveInfinity)]);
            }
        }

        return (speeds, authority);

        double[] RatesAt(double[] point)
        {
            tape.Evaluate(point);
            return [.. derivatives.Select((_, i) => tape.Value(i))];
        }

        static void Raise(double[] largest, double[] values)
        {
            for (var i = 0; i < largest.Length; i++)
                if (Math.Abs(values[i]) > largest[i]) largest[i] = Math.Abs(values[i]);
        }
    }

    private bool IsLimited(Symbol input) => spec.Inputs[input.Index].Limits is { IsBounded: true };

    private Interval RangeOf(Symbol symbol) =>
        symbol.Role == SymbolRole.Input && !IsLimited(symbol) ? 0 : spec.RangeOf(symbol).ToInterval();
}
