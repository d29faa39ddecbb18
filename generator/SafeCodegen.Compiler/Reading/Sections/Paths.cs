using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>A parameter or a column, which a scenario may move.</summary>
/// <param name="Start">Its value where no path is written.</param>
internal sealed record Mover(Symbol Symbol, Expr Start, Symbol? Rate, Node? Path);

/// <summary>
/// Reads expressions of time, and fills in those that follow from rates, so that the controller is never told a false
/// speed.
/// </summary>
internal sealed class Paths(Scope scope, double duration, SourceSpan scenario)
{
    private const int TimesChecked = 32;
    private const int RowsChecked = 16;
    private const int HighestDegree = 12;

    private readonly Dictionary<Symbol, Expr> _paths = [];

    /// <summary>0 for a path that was left out or has an error.</summary>
    public Expr Read(Node? node, BarrierTable? table = null)
    {
        var place = table is null
            ? Site.Path
            : Site.Path with { Columns = [.. table.Columns.Select(column => column.Symbol)] };
        if (scope.Expression(node, place)?.Value is not { } path) return scope.Graph.Zero;
        if (FirstTime(path, table, (_, value) => !value.IsFinite()) is not { } time) return path;
        scope.Reporter.Report(Rules.UndefinedValue, node!.Span,
            $"This path is not a finite number at t = {NumberText.Rounded(time)}.");
        return scope.Graph.Zero;
    }

    /// <summary>A time at which the path was seen outside the range by more than rounding.</summary>
    public double? FirstTimeOutside(Expr path, ValueRange range)
    {
        var rounding = 1e-12 * (Math.Abs(range.Low) + Math.Abs(range.High));
        return FirstTime(path, null, (_, value) => value < range.Low - rounding || value > range.High + rounding);
    }

    /// <summary>A path for each mover. The parameters come before the tables, whose rates they may be.</summary>
    public IReadOnlyList<Expr> Complete(BarrierTable? table, IReadOnlyList<Mover> movers)
    {
        var errorsBefore = scope.Reporter.ErrorCount;
        foreach (var mover in movers)
        {
            _paths.Remove(mover.Symbol);
            if (mover.Path is not null) _paths[mover.Symbol] = Read(mover.Path, table);
        }

        if (scope.Reporter.ErrorCount > errorsBefore) return [.. movers.Select(mover => mover.Start)];
        var byName = movers.ToLookup(mover => mover.Symbol.Name);
        var ratesFirst = DependencyOrder.Of(byName.Select(group => group.Key), RatesOf, onCycle: _ => { })
            .SelectMany(name => byName[name])
            .ToList();
        foreach (var mover in Enumerable.Reverse(ratesFirst)) Differentiate(mover, table, PlaceOf(mover));
        foreach (var mover in ratesFirst.Where(mover => !_paths.ContainsKey(mover.Symbol)))
            _paths[mover.Symbol] = Integrate(mover, PlaceOf(mover));
        return [.. movers.Select(mover => _paths[mover.Symbol])];

        IEnumerable<string> RatesOf(string name) => byName[name].Select(mover => mover.Rate?.Name).OfType<string>();

        SourceSpan PlaceOf(Mover mover) =>
            (byName[mover.Rate?.Name ?? ""].FirstOrDefault()?.Path ?? mover.Path)?.Span ?? scenario;
    }

    private void Differentiate(Mover mover, BarrierTable? table, SourceSpan span)
    {
        if (mover.Rate is not { } rate || !_paths.TryGetValue(mover.Symbol, out var path)) return;
        var speed = scope.Graph.Derivative(path, scope.Time);
        if (!_paths.TryGetValue(rate, out var stated))
        {
            _paths[rate] = speed;
        }
        else if (FirstTime(Gap(speed, stated), table, (at, gap) => at > 0 && Math.Abs(gap) > 1e-9) is { } time)
        {
            scope.Reporter.Report(Rules.RateMismatch, span,
                $"'{rate.Name}' is the rate of '{mover.Symbol.Name}', "
                + $"whose path has the derivative {Formula.Of(speed, 80)}, "
                + $"but they differ at t = {NumberText.Rounded(time)}. The controller is then told a false speed. "
                + "Give the path of only one of them.");
        }

        static Expr Gap(Expr a, Expr b) => (a - b) / (a.Graph.Call(Function.Abs, a) + 1);
    }

    /// <summary>Sums the Taylor series of the rate, which ends where the rate is a polynomial.</summary>
    private Expr Integrate(Mover mover, SourceSpan span)
    {
        if (mover.Rate is null || !_paths.TryGetValue(mover.Rate, out var derivative)) return mover.Start;
        var (path, power) = (mover.Start, scope.Graph.One);
        for (var degree = 1; degree <= HighestDegree && IsPolynomial(derivative); degree++)
        {
            power = new Rational(1, degree) * power * scope.Time;
            path += derivative.Substitute(scope.Time, scope.Graph.Zero) * power;
            derivative = scope.Graph.Derivative(derivative, scope.Time);
            if (derivative.IsZero) return path;
        }

        scope.Reporter.Report(Rules.MissingKey, span,
            $"'{mover.Symbol.Name}' needs a path of its own, because that of its rate '{mover.Rate.Name}' is not a "
            + "polynomial in t. The rate then follows from it.");
        return mover.Start;
    }

    private bool IsPolynomial(Expr path)
    {
        var varying = new HashSet<Expr> { scope.Time };
        foreach (var node in Traversal.Nodes([path]).Where(node => node.Operands.Any(varying.Contains)))
        {
            var powers = (node as Product)?.Factors.Where(factor => varying.Contains(factor.Base)) ?? [];
            if (node is Call || powers.Any(power => power.Exponent is not { IsInteger: true, Sign: > 0 })) return false;
            varying.Add(node);
        }

        return true;
    }

    /// <summary>
    /// Tries t = 0 and then times that are not round, where a path seldom has a kink, on a table's first rows.
    /// </summary>
    private double? FirstTime(Expr path, BarrierTable? table, Func<double, double, bool> isWrongAt)
    {
        var rows = table?.Rows.Rows.Take(RowsChecked).ToList() ?? [[]];
        scope.Spend((long)Traversal.Nodes([path]).Count * TimesChecked * rows.Count);
        return Enumerable.Range(0, TimesChecked)
            .Select(step => step == 0 ? 0 : duration * (step - (1 / Math.PI)) / (TimesChecked - 1))
            .Where(time => rows.Any(row =>
                isWrongAt(time, path.Evaluate(symbol => symbol == scope.Time ? time : row[symbol.Index]))))
            .Cast<double?>().FirstOrDefault();
    }
}
