using System.Globalization;

namespace SafeCodegen.Controller.Tests;

/// <summary>A random formula in the spec's syntax, defined everywhere, with an evaluator that shares nothing with the product.</summary>
internal sealed record RandomFormula(string Text, Func<double[], double> At)
{
    public static RandomFormula Create(Random random, string[] names, int depth)
    {
        if (depth == 0)
        {
            var (index, constant) = (random.Next(names.Length + 1), random.Next(1, 30) / 10.0);
            return index < names.Length
                ? new(names[index], x => x[index])
                : new(constant.ToString(CultureInfo.InvariantCulture), _ => constant);
        }

        var (a, b) = (Create(random, names, depth - 1), Create(random, names, random.Next(depth)));
        (string Pattern, Func<double, double, double> Apply)[] forms =
        [
            ("A + B", (p, q) => p + q),
            ("A - 2*B", (p, q) => p - (2 * q)),
            ("A*B", (p, q) => p * q),
            ("-A^2*B", (p, q) => -p * p * q),
            ("A/(1 + B^2)", (p, q) => p / (1 + (q * q))),
            ("sqrt(1 + A^2)^3", (p, _) => Math.Pow(1 + (p * p), 1.5)),
            ("B/sqrt(2 + sin(A))", (p, q) => q / Math.Sqrt(2 + Math.Sin(p))),
            ("(2 + cos(A))^0.3", (p, _) => Math.Pow(2 + Math.Cos(p), 0.3)),
            ("(2 + cos(A))^tanh(B)", (p, q) => Math.Pow(2 + Math.Cos(p), Math.Tanh(q))),
            ("exp(sin(A))", (p, _) => Math.Exp(Math.Sin(p))),
            ("ln(1 + A^2) - log10(2 + B^2)", (p, q) => Math.Log(1 + (p * p)) - Math.Log10(2 + (q * q))),
            ("tan(tanh(A))", (p, _) => Math.Tan(Math.Tanh(p))),
            ("asin(sin(A)/2) + 2*acos(cos(B)/2)", (p, q) => Math.Asin(Math.Sin(p) / 2) + (2 * Math.Acos(Math.Cos(q) / 2))),
            ("atan(A) + atan2(B, 1 + A^2)", (p, q) => Math.Atan(p) + Math.Atan2(q, 1 + (p * p))),
            ("sinh(atan(A))*cosh(sin(B))", (p, q) => Math.Sinh(Math.Atan(p)) * Math.Cosh(Math.Sin(q))),
            ("hypot(A, B + pi)", (p, q) => Math.Sqrt((p * p) + ((q + Math.PI) * (q + Math.PI)))),
            ("abs(A) + sign(B + pi)", (p, q) => Math.Abs(p) + Math.Sign(q + Math.PI)),
            ("min(A, B) - 3*max(A, 0.123)", (p, q) => Math.Min(p, q) - (3 * Math.Max(p, 0.123))),
            ("sqrt(max(0, A - 0.123))", (p, _) => Math.Sqrt(Math.Max(0, p - 0.123))),
            ("if(A >= 0.123, A*B, 1 - B)", (p, q) => p >= 0.123 ? p * q : 1 - q),
        ];
        var (pattern, apply) = forms[random.Next(forms.Length)];
        var parts = pattern.Select(letter => letter switch { 'A' => $"({a.Text})", 'B' => $"({b.Text})", _ => $"{letter}" });
        return new(string.Concat(parts), x => apply(a.At(x), b.At(x)));
    }

    /// <summary>A central difference, or null where two step sizes disagree, as they do beside a kink.</summary>
    public double? Slope(double[] point, int index)
    {
        var (coarse, fine) = (Difference(1e-4), Difference(1e-5));
        return Math.Abs(coarse - fine) <= 1e-5 * (1 + Math.Abs(fine)) ? fine : null;

        double Difference(double step) => (At(Moved(step)) - At(Moved(-step))) / (2 * step);

        double[] Moved(double step) => [.. point.Select((value, i) => i == index ? value + step : value)];
    }
}
