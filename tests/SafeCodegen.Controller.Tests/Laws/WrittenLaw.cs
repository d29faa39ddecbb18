using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Ebsf;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Laws;

/// <summary>
/// One step of each method exactly as its formula is written: in r, with dense matrices, every corner of Θ and L tried,
/// and slopes from finite differences. It shares the design's matrices and chains with the product, and none of the
/// emitter.
/// </summary>
internal sealed class WrittenLaw
{
    private readonly ControllerDesign _design;
    private readonly int? _term;
    private readonly double[] _x;
    private readonly double[] _model;
    private readonly double[] _theta;
    private readonly double[] _lambda;
    private readonly double[] _lastInput;
    private readonly double[][] _f;
    private readonly double[] _known;
    private readonly double[] _error;
    private readonly (double[] Theta, double[] Lambda) _safety;
    private readonly (double Value, double[] Gradient, double Rate) _barrier;
    private double? _beta;

    /// <param name="term">Under separate constraints, the term whose constraint this is. Null for the softmin's.</param>
    public WrittenLaw(
        ControllerDesign design, int? term, ISafeController before, double[] x, bool first, double[] lastInput,
        (double[] Theta, double[] Lambda) safety)
    {
        (_design, _term, _x, _lastInput, _safety) = (design, term, x, lastInput, safety);
        _model = first ? x : before.ReferenceState.ToArray();
        (_theta, _lambda) = (before.ThetaEstimate.ToArray(), before.LambdaEstimate.ToArray());
        _f = [.. Plant.F.Select(row => row.Select(entry => entry.Evaluate(symbol => x[symbol.Index])).ToArray())];
        _known = [.. Plant.KnownTerm.Select(entry => entry.Evaluate(symbol => x[symbol.Index]))];
        _error = Add(x, _model, -1);
        var at = Law.Method == ControlMethod.Ebsb ? _model : x;
        const double step = 1e-6;
        double[] Moved(int index, double by) => [.. at.Select((value, i) => i == index ? value + by : value)];
        double Slope(int i) => (Softmin(Moved(i, step), 0) - Softmin(Moved(i, -step), 0)) / (2 * step);
        var rate = (Softmin(at, step) - Softmin(at, -step)) / (2 * step);
        _barrier = (Softmin(at, 0), [.. at.Select((_, i) => Slope(i))], rate);
    }

    public double Caution { get; private set; }

    private MatchedForm Plant => ((MatchedSpec)_design.Spec).Matched;

    private MracDesign Law => (MracDesign)_design.Law;

    private MracSettings Settings => Law.Settings;

    private double GammaSafety => SecondEstimateDesign.RateIn(Law.Spec.Controller);

    private LinearDesign Linear => Law.Linear;

    private bool Compares => Law.Method is ControlMethod.Acbf or ControlMethod.Racbf;

    private double ErrorNorm => Math.Sqrt(Dot(_error, _error));

    private double Dt => _design.Spec.SampleTime.Value;

    private double SafetyWeight => Law.Method == ControlMethod.Racbf ? 1
        : Math.Max(0, 2 * (Math.Sqrt(Law.Uncertainty.GuessDistanceSquared / (2 * GammaSafety)) - _barrier.Value));

    public double[] Input(double[] r) =>
        [.. Add(Add(Times(Linear.K, _x), r), Load(_theta)).Select((value, j) => value / _lambda[j])];

    /// <summary>The constraint's left side less its right.</summary>
    public double Slack(double[] r)
    {
        var (h, g, rate) = _barrier;
        var (alpha, delta) = (Settings.Alpha, Settings.Delta);
        double Reference(double[] at) => Dot(g, Add(Times(Linear.ClosedLoop, at), Times(Linear.B, r))) + rate;
        double Actual(double[] theta, double[] lambda) =>
            Dot(g, Add(Times(Linear.A, _x), Times(Linear.B, Add(Product(lambda, Input(r)), Load(theta), -1)))) + rate;
        switch (Law.Method)
        {
            case ControlMethod.Acbf:
                return SafetyWeight * Actual(_safety.Theta, _safety.Lambda);
            case ControlMethod.Racbf:
                var standoff = Law.Uncertainty.DiameterSquared / (2 * GammaSafety);
                return Actual(_safety.Theta, _safety.Lambda) - (alpha * (standoff - h));
            case ControlMethod.Ebsb:
                var kappa = Law.Kappa!.Value;
                var f = Transposed(Times(Linear.B.Transpose(), _error));
                var growth = (2 * alpha * Dot(_error, _error)) + (2 * Dot(_error, Times(Linear.ClosedLoop, _error)));
                var worstGrowth = growth + (2 * Dot(f, _theta)) - (2 * Thetas().Min(theta => Dot(f, theta)));
                Caution = Math.Max(0, kappa * kappa * worstGrowth / (2 * Math.Max(h, delta / alpha)));
                return (Rho(kappa * ErrorNorm) * (Reference(_model) - Caution)) - delta + (alpha * h);
            default:
                Caution = Law.Method == ControlMethod.Ideal ? 0 : _beta ??= Beta();
                var plants = Thetas().SelectMany(theta => Corners(Plant.Lambda).Select(lambda => Actual(theta, lambda)));
                var worst = Caution == 0 ? 0 : plants.Min();
                return (Rho(0) * (((1 - Caution) * Reference(_x)) + (Caution * worst))) - delta + (alpha * h);
        }
    }

    /// <summary>The next x_m, and the next estimates before they are projected.</summary>
    public (double[] Model, double[] Theta, double[] Lambda, double[] SafetyTheta, double[] SafetyLambda) Next(double[] r)
    {
        var s = Law.Method == ControlMethod.Ideal ? new double[r.Length] : Times(Linear.B.Transpose(), Times(Linear.P, _error));
        var authority = Times(Linear.B.Transpose(), _barrier.Gradient);
        var rate = Compares ? Dt * GammaSafety * SafetyWeight : 0;
        return (
            Add(Times(Linear.HeldA, _model), Times(Linear.HeldB, Add(Times(Linear.K, _model), r))),
            Add(_theta, Transposed(s), -Dt * Settings.GammaTheta),
            Add(_lambda, Product(Input(r), s), Dt * Settings.GammaLambda),
            Add(_safety.Theta, Transposed(authority), rate),
            Add(_safety.Lambda, Product(authority, Input(r)), -rate));
    }

    private static double Dot(IEnumerable<double> a, IEnumerable<double> b) => a.Zip(b, (p, q) => p * q).Sum();

    private static double[] Add(double[] a, double[] b, double scale = 1) => [.. a.Zip(b, (p, q) => p + (scale * q))];

    private static double[] Product(double[] a, double[] b) => [.. a.Zip(b, (p, q) => p * q)];

    private static double[] Times(Matrix matrix, double[] vector) => [.. matrix.Rows.Select(row => Dot(row, vector))];

    private static IEnumerable<double[]> Corners(IReadOnlyList<EstimateSpec> box) =>
        Enumerable.Range(0, 1 << box.Count).Select(bits =>
            box.Select((side, i) => ((bits >> i) & 1) == 0 ? side.Range.Low : side.Range.High).ToArray());

    private IEnumerable<double[]> Thetas() =>
        Plant.ThetaSet is null ? Corners(Plant.Theta) : Law.Uncertainty.Vertices!.Rows.Select(row => row.ToArray());

    private double[] Load(double[] theta) => Add([.. _f.Select(row => Dot(row, theta))], _known);

    private double[] Transposed(double[] weights) => [.. _theta.Select((_, k) => Dot(_f.Select(row => row[k]), weights))];

    private double Rho(double widening)
    {
        var h = _barrier.Value;
        if (_term is not null || Settings.Relax is not { } relax || h <= relax.Inner + widening) return 1;
        return h >= relax.Outer ? 0 : (relax.Outer - h) / (relax.Outer - relax.Inner - widening);
    }

    private double Beta()
    {
        var w = Times(Linear.B.Transpose(), _barrier.Gradient);
        var push = Product(w, _lastInput);
        var gap = Thetas().Max(theta => Dot(Transposed(w), theta)) - Dot(Transposed(w), _theta)
            + Dot(push, _lambda) - Corners(Plant.Lambda).Min(lambda => Dot(push, lambda));
        var overshoot = Plant.Lambda.Select((lambda, j) => lambda.Range.High / _lambda[j]).Max();
        var (ebsf, bottom) = ((EbsfDesign)Law, Settings.Delta / (3 * Settings.Alpha));
        var widening = ebsf.Sampling == Sampling.Plain ? 0 : Dt * gap * overshoot;
        var top = Math.Max(ebsf.Window.Evaluate(_ => ErrorNorm), 2 * bottom);
        return Math.Clamp((top - _barrier.Value) / (top - bottom + widening), 0, 1);
    }

    /// <param name="time">How long the parameters and rows have moved at their rates.</param>
    private double Softmin(double[] state, double time)
    {
        var chains = _design.Chains.Where(chain => !Compares || chain.Barrier is not null);
        var parameters = _design.Spec.Parameters;
        var terms = chains.SelectMany(chain => (chain.Barrier?.Table?.Rows.Rows ?? [[]]).Select(row =>
        {
            double At(Symbol symbol) => symbol.Role switch
            {
                SymbolRole.State => state[symbol.Index],
                SymbolRole.Parameter => Moving(parameters[symbol.Index].Value, parameters[symbol.Index].Rate),
                _ => Moving(row[symbol.Index], chain.Barrier!.Table!.Columns[symbol.Index].Rate),
            };
            double Moving(double value, Symbol? rate) => value + (rate is null ? 0 : time * At(rate));
            return chain.LastLink.Evaluate(At) / (Compares ? 1 : chain.Divisor?.Evaluate(At) ?? 1);
        })).ToList();
        if (_term is { } term) return terms[term];
        var least = terms.Min();
        return least - (Math.Log(terms.Sum(z => Math.Exp(Settings.Softmin * (least - z)))) / Settings.Softmin);
    }
}
