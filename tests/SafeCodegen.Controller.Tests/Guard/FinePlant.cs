using System.Linq.Expressions;
using System.Reflection;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>A finely integrated truth, which shares no code with what was emitted or with the simulator.</summary>
internal sealed class FinePlant
{
    private const int MostValues = 8;

    private static readonly MethodInfo Apply = typeof(Evaluation)
        .GetMethod(nameof(Evaluation.Apply), [typeof(Function), typeof(double), typeof(double), typeof(double)])!;

    private readonly Dictionary<SymbolRole, double[]> _values = [];
    private readonly Func<double>[] _rates;
    private readonly ILookup<string, (Func<double>[] Links, BarrierTable? Table)> _chains;

    public FinePlant(ControllerDesign design)
    {
        foreach (var role in Enum.GetValues<SymbolRole>()) _values[role] = new double[MostValues];
        _rates = [.. design.Spec.Plant.Derivatives.Select(Compile)];
        _chains = design.Chains.ToLookup(
            chain => chain.Margin.Name,
            chain => (chain.Links.Select(Compile).ToArray(), chain.Barrier?.Table));
    }

    /// <summary>The values of the symbols of one role, which may be set.</summary>
    public double[] this[SymbolRole role] => _values[role];

    /// <summary>The true rows that are on. By default they are the written ones.</summary>
    public Func<BarrierTable, IEnumerable<IReadOnlyList<double>>> RowsOf { get; set; } = table => table.Rows.Rows;

    public double Margin(string barrier) => Least(barrier, links: 1);

    public double LeastLink(string barrier) => Least(barrier, links: int.MaxValue);

    /// <summary>One step of the classical Runge-Kutta method. The first parameter moves at the rate of the second.</summary>
    public void Advance(double time)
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

    private double Least(string barrier, int links) => _chains[barrier].Min(chain =>
        (chain.Table is null ? [[]] : RowsOf(chain.Table)).Select(row =>
        {
            for (var i = 0; i < row.Count; i++) _values[SymbolRole.Column][i] = row[i];
            return chain.Links.Take(links).Min(link => link());
        }).DefaultIfEmpty(double.PositiveInfinity).Min());

    private static ConstantExpression Constant(Rational value) => Expression.Constant(value.ToDouble());

    public Func<double> Compile(Expr value) => Expression.Lambda<Func<double>>(Tree(value)).Compile();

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
