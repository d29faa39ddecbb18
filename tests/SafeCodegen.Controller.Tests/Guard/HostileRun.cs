using System.Linq.Expressions;
using System.Reflection;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>
/// Drives a controller against a finely integrated truth, which shares no code with what was emitted or with the
/// simulator.
/// </summary>
internal sealed class HostileRun
{
    private const int Steps = 250, Substeps = 8;

    private static readonly MethodInfo Apply = typeof(Evaluation)
        .GetMethod(nameof(Evaluation.Apply), [typeof(Function), typeof(double), typeof(double), typeof(double)])!;

    private readonly ControllerDesign _design;
    private readonly Dictionary<SymbolRole, double[]> _values = [];
    private readonly Func<double>[] _rates;
    private readonly (Func<double> Value, IReadOnlyList<IReadOnlyList<double>> Rows)[] _links;

    public HostileRun(ControllerDesign design)
    {
        _design = design;
        foreach (var role in Enum.GetValues<SymbolRole>()) _values[role] = new double[4];
        _rates = [.. design.Spec.Plant.Derivatives.Select(Compile)];
        _links = [.. design.Chains.SelectMany(chain =>
            chain.Links.Select(link => (Compile(link), chain.Barrier?.Table?.Rows.Rows ?? [[]])))];
    }

    public int ProvedSteps { get; private set; }

    /// <summary>The least link that was seen during a proved step.</summary>
    public double LeastProvedLink { get; private set; } = double.PositiveInfinity;

    public int Contradictions { get; private set; }

    public void Run(ISafeController controller, Random random)
    {
        var spec = _design.Spec;
        var (state, input, parameters) = (_values[SymbolRole.State], _values[SymbolRole.Input], _values[SymbolRole.Parameter]);
        var (nominal, applied) = (new double[spec.Inputs.Count], new double[spec.Inputs.Count]);
        controller.Reset();
        Array.Clear(state);
        Array.Clear(parameters);
        foreach (var unknown in spec.Plant.Unknowns)
            _values[SymbolRole.Unknown][unknown.Symbol.Index] = AnEnd(unknown.Range.Low, unknown.Range.High);
        for (var step = 0; step < Steps && state.All(value => Math.Abs(value) < 10); step++)
        {
            if (step % 40 == 0) nominal = [.. nominal.Select(_ => AnEnd(-1, 1) * Math.Pow(10, random.Between(0.5, 2.5)))];
            if (step % 50 == 0) parameters[1] = -parameters[1] + (step == 100 ? 0.3 : 0);
            controller.SetParameters(parameters.AsSpan(0, spec.Parameters.Count));
            double[] measured = [.. spec.States.Select((each, i) => state[i] + (AnEnd(-1, 1) * (each.Error?.Value ?? 0)))];
            var isProved = (controller.Filter(measured, nominal, applied) & (StepStatus.Unproved | StepStatus.NotFinite)) == 0;
            applied.CopyTo(input, 0);
            ProvedSteps += isProved ? 1 : 0;
            for (var substep = 0; substep < Substeps; substep++)
            {
                foreach (var disturbance in spec.Plant.Disturbances.Where(_ => random.Next(30) == 0))
                    _values[SymbolRole.Disturbance][disturbance.Symbol.Index] = AnEnd(disturbance.Range.Low, disturbance.Range.High);
                Advance(spec.SampleTime.Value / Substeps);
                if (isProved) LeastProvedLink = Math.Min(LeastProvedLink, LeastLink());
            }
        }

        Contradictions += controller.Contradictions;

        double AnEnd(double low, double high) => random.Next(2) == 0 ? low : high;
    }

    private double LeastLink() => _links.Min(link => link.Rows.Min(row =>
    {
        for (var i = 0; i < row.Count; i++) _values[SymbolRole.Column][i] = row[i];
        return link.Value();
    }));

    /// <summary>One step of the classical Runge-Kutta method. The first parameter moves at the rate of the second.</summary>
    private void Advance(double time)
    {
        var (state, parameters) = (_values[SymbolRole.State], _values[SymbolRole.Parameter]);
        var (start, first) = (state.ToArray(), parameters[0]);
        var (slopes, total) = (new double[_rates.Length], new double[_rates.Length]);
        foreach (var (share, weight) in new[] { (0, 1), (0.5, 2), (0.5, 2), (1, 1) })
        {
            MoveTo(share, slopes);
            slopes = [.. _rates.Select(rate => rate())];
            total = [.. total.Zip(slopes, (sum, slope) => sum + (weight * slope / 6))];
        }

        MoveTo(1, total);

        void MoveTo(double share, double[] along)
        {
            for (var i = 0; i < along.Length; i++) state[i] = start[i] + (share * time * along[i]);
            parameters[0] = first + (share * time * parameters[1]);
        }
    }

    private static ConstantExpression Constant(Rational value) => Expression.Constant(value.ToDouble());

    private Func<double> Compile(Expr value) => Expression.Lambda<Func<double>>(Tree(value)).Compile();

    private Expression Tree(Expr node) => node switch
    {
        { IsConstant: true } => Expression.Constant(node.Value),
        Symbol symbol => Expression.ArrayIndex(Expression.Constant(_values[symbol.Role]), Expression.Constant(symbol.Index)),
        Sum sum => sum.Terms
            .Select(Expression (term) => Expression.Multiply(Constant(term.Coefficient), Tree(term.Value)))
            .Append(Constant(sum.Constant))
            .Aggregate(Expression.Add),
        Product product => product.Factors
            .Select(Expression (factor) => Expression.Power(Tree(factor.Base), Constant(factor.Exponent)))
            .Aggregate(Expression.Multiply),
        _ => Expression.Call(Apply,
        [
            Expression.Constant(((Call)node).Function),
            .. node.Operands.Select(Tree),
            .. Enumerable.Repeat(Expression.Constant(0.0), 3 - node.Operands.Count),
        ]),
    };
}
