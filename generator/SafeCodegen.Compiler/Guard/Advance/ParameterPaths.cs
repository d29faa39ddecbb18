using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Where the true parameters and columns can be, some time after the app set them: each is within its <c>error</c> of the
/// given value, and moves at its <c>rate</c> give or take its <c>drift</c>.
/// </summary>
internal sealed class ParameterPaths
{
    /// <summary>An app that moves a value by its rate rounds as it goes, which counts as an error of this many roundings.</summary>
    private const double RoundingsOfApp = 64;

    private readonly ControllerFrame _controller;
    private readonly Spec _spec;
    private readonly Variable? _basis, _elapsed, _time;

    public ParameterPaths(ControllerFrame controller, Spec spec)
    {
        (_controller, _spec) = (controller, spec);
        if (spec.Parameters.Count > 0) _basis = controller.Module.Scratch("GivenParameters", controller.Ports.Parameters);
        var columns = spec.Barriers.SelectMany(barrier => barrier.Table?.Columns ?? []);
        if (!spec.Parameters.Any(each => each.Rate is not null || each.Drift > 0) && !columns.Any(each => each.Rate is not null || each.Drift > 0))
            return;
        _elapsed = controller.Module.Scratch("Elapsed", Scalar.Interval);
        _time = controller.Module.Scratch("PieceTime", Scalar.Interval);
    }

    /// <summary>Starts the clock, at a moment for which the app gave these parameters.</summary>
    public void Begin(Routine code, Variable given, Op? elapsed = null)
    {
        if (_basis is not null) code.Cells(_basis).Assign(code.Cells(given).Values());
        if (_elapsed is null) return;
        code[_elapsed].Value = elapsed ?? Op.Zero(Scalar.Interval);
        Cover(code, 0);
    }

    /// <summary>Makes <see cref="During"/> hold from now on for a time.</summary>
    public void Cover(Routine code, Op duration)
    {
        if (_elapsed is null) return;
        code[_time!].Value = duration.Is(0) ? code[_elapsed].Value : code[_elapsed].Value + IntervalLowering.Between(0, duration);
    }

    /// <param name="duration">An interval.</param>
    public void Pass(Routine code, Op duration)
    {
        if (_elapsed is not null) code[_elapsed].Value += duration;
    }

    /// <summary>For a routine that does not move the clock. A column is that of the current row.</summary>
    public Op During(Symbol symbol, BarrierTable? table) => After(_time?.Value, symbol, table, each =>
        each.Role == SymbolRole.Parameter ? _basis!.Values[each.Index] : Given(each, table));

    /// <summary>What the app has set, for the current row.</summary>
    public Op Given(Symbol symbol, BarrierTable? table) => _controller.LoweringOf(_controller.TableFor(table)).Of(symbol);

    /// <summary>Where the true value is, by what the app has set.</summary>
    public Op Now(Symbol symbol, BarrierTable? table) => After(null, symbol, table, each => Given(each, table));

    /// <summary>Whether the spec gives it an <c>error</c>.</summary>
    public bool IsSensed(Symbol symbol, BarrierTable? table) =>
        symbol.Role is SymbolRole.Parameter or SymbolRole.Column && Describe(symbol, table).Error > 0;

    /// <summary>The most by which a given value can be off.</summary>
    public Op ErrorOf(Symbol symbol, BarrierTable? table, Op given)
    {
        var (rate, error, _) = Describe(symbol, table);
        return error + (rate is null ? 0 : RoundingsOfApp * (Op)Limit.Epsilon * Op.Abs(given));
    }

    /// <summary>Its rate, that one's rate and so on, after the symbol itself.</summary>
    public IEnumerable<Symbol> WithRates(Symbol symbol, BarrierTable? table)
    {
        for (Symbol? next = symbol; next is not null; next = Describe(next, table).Rate) yield return next;
    }

    /// <summary>Taylor's formula, with a term for each rate.</summary>
    /// <param name="time">An interval that is not negative. Null for the moment at which the values were given.</param>
    /// <param name="start">An interval that held the symbol itself at that moment, in place of its given value.</param>
    public Op After(Op? time, Symbol symbol, BarrierTable? table, Func<Symbol, Op> given, Op? start = null)
    {
        var (terms, weight, order) = (new List<Op>(), Op.Interval(1, 1), 0);
        foreach (var each in WithRates(symbol, table))
        {
            var error = ErrorOf(each, table, given(each));
            var range = error.Is(0) ? IntervalLowering.Near(given(each)) : Intervals.Symmetric(error) + given(each);
            terms.Add(IntervalLowering.Times(weight, each == symbol ? start ?? range : range));
            if (time is null) break;
            weight = ++order == 1 ? time : (1.0 / order) * (weight * time);
            if (Describe(each, table).Drift is > 0 and var drift) terms.Add(Intervals.Symmetric(drift * weight.High));
        }

        return IntervalLowering.Sum(terms);
    }

    private (Symbol? Rate, double Error, double Drift) Describe(Symbol symbol, BarrierTable? table)
    {
        if (symbol.Role == SymbolRole.Parameter)
            return (_spec.Parameters[symbol.Index].Rate, _spec.Parameters[symbol.Index].Error, _spec.Parameters[symbol.Index].Drift);
        var column = table!.Columns[symbol.Index];
        return (column.Rate, column.Error, column.Drift);
    }
}
