namespace SafeCodegen.Compiler.Algebra;

/// <summary>
/// Affine arithmetic. Each slot is also held as centre + Σ weight·ε ± error, with one ε in [−1, 1] for each variable,
/// so that terms which rise and fall together cancel. It is a mean-value form at every step: its excess falls with the
/// square of the box's size.
/// </summary>
internal sealed partial class Tape
{
    /// <summary>
    /// Far more than the roundings of one step can add up to, as a share of the sizes that the step combines.
    /// </summary>
    private const double RoundingShare = 1e-12;

    private Form[]? _forms;
    private double[] _weights = [];

    /// <summary>As <see cref="Enclose(Interval[])"/>, but tighter and dearer.</summary>
    public Interval EncloseAffinely(Interval[] box)
    {
        var n = box.Length;
        if (_forms is null) (_forms, _weights) = (Array.ConvertAll(_ranges, Form.Around), new double[_ranges.Length * n]);
        var (forms, weights) = (_forms, _weights);
        box.CopyTo(_ranges, 0);
        for (var i = 0; i < n; i++)
        {
            var side = Form.Around(box[i]);
            (forms[i], weights[(i * n) + i]) = (side with { Error = 0 }, side.Radius);
        }

        foreach (var step in _steps)
        {
            var range = Enclose(step, _ranges[step.A]);
            var line = Linearize(step, forms[step.A].Centre, forms[step.B].Centre, range);
            var (a, b, spread) = (forms[line.SlotA], forms[line.SlotB], 0.0);
            for (var i = 0; i < n; i++)
            {
                var weight = (line.A * weights[(line.SlotA * n) + i]) + (line.B * weights[(line.SlotB * n) + i]);
                weights[(step.Result * n) + i] = weight;
                spread += Math.Abs(weight);
            }

            var size = (Math.Abs(line.A) * (Math.Abs(a.Centre) + a.Radius))
                + (Math.Abs(line.B) * (Math.Abs(b.Centre) + b.Radius)) + Math.Abs(line.Centre) + line.Error;
            var error = (Math.Abs(line.A) * a.Error) + (Math.Abs(line.B) * b.Error) + line.Error + (RoundingShare * size)
                + Rounding.Tiny;
            if (2 * error < range.Width && spread < double.MaxValue)
            {
                forms[step.Result] = new(line.Centre, error, spread + error);
                range = new(range.Clamp(line.Centre - spread - error), range.Clamp(line.Centre + spread + error));
            }
            else
            {
                forms[step.Result] = Form.Around(range);
                Array.Clear(weights, step.Result * n, n);
            }

            _ranges[step.Result] = range;
        }

        return Range(0);
    }

    private Line Linearize(in Step step, double a, double b, Interval range)
    {
        switch (step.Operation)
        {
            case Operation.Add:
                return new(step.A, 1, step.B, 1, a + b, 0);
            case Operation.Subtract:
                return new(step.A, 1, step.B, -1, a - b, 0);
            case Operation.Multiply:
                return new(step.A, b, step.B, a, a * b, Deviation(_ranges[step.A], a) * Deviation(_ranges[step.B], b));
            case Operation.Divide:
                var error = Deviation(range, a / b) * Deviation(_ranges[step.B], b) / Math.Abs(b);
                return new(step.A, 1 / b, step.B, -a / b / b, a / b, error);
            case Operation.Square:
                var radius = Deviation(_ranges[step.A], a);
                return new(step.A, 2 * a, step.A, 0, (a * a) + (radius * radius / 2), radius * radius / 2);
            default:
                return LinearizeFunction(step, a, range);
        }
    }

    private Line LinearizeFunction(in Step step, double centre, Interval range)
    {
        var x = _ranges[step.A];
        var slopes = SlopesOf(step, x, _ranges[step.B], range);
        var chooses = step.Function is Function.IfPositive or Function.IfZero or Function.Min or Function.Max;
        if (chooses && slopes.A == 0 && (slopes.B == 1 || slopes.C == 1))
        {
            var taken = slopes.B == 1 ? step.B : step.C;
            return new(taken, 1, taken, 0, _forms![taken].Centre, 0);
        }

        if (slopes.B != 0 || slopes.C != 0 || !slopes.A.IsBounded || !x.IsBounded)
            return new(step.A, 0, step.A, 0, 0, double.PositiveInfinity);

        // A function that bends one way only is furthest from its tangent at an end.
        var (middle, value) = (x.At(0.5), Enclose(step, x.At(0.5)));
        var bendsOneWay = step.Operation == Operation.Call ? step.Function is Function.Exp or Function.Ln : !x.Contains(0);
        var slope = bendsOneWay ? SlopesOf(step, middle, _ranges[step.B], value).A : slopes.A;
        if (bendsOneWay) value = Interval.Hull(value, Interval.Hull(Untilted(step, x.Low), Untilted(step, x.High)));
        value += (slope - slope.Middle) * (x - middle);
        return new(step.A, slope.Middle, step.A, 0, value.Middle + (slope.Middle * (centre - middle)), value.Width / 2);

        Interval Untilted(in Step function, Interval end) => Enclose(function, end) - (slope * (end - middle));
    }

    private static double Deviation(Interval range, double centre) =>
        (range.High - centre > centre - range.Low) ? range.High - centre : centre - range.Low;

    /// <summary>A step's result is within the error of centre + A·(slot A − its centre) + B·(slot B − its centre).</summary>
    private readonly record struct Line(int SlotA, double A, int SlotB, double B, double Centre, double Error);

    /// <param name="Radius">The error and the sizes of the weights together.</param>
    private readonly record struct Form(double Centre, double Error, double Radius)
    {
        public static Form Around(Interval range)
        {
            var radius = (range - range.Middle).Magnitude;
            return new(range.Middle, radius, radius);
        }
    }
}
