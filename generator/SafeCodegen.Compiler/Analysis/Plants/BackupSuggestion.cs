using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Drafts a <c>backup</c>: a linear quadratic regulator that brings the guessed plant to rest, wherever that is. States
/// that no rate depends on, such as positions, are left to themselves.
/// </summary>
internal sealed class BackupSuggestion
{
    private const int MostStates = 24, NewtonSteps = 20;

    /// <summary>
    /// In units of the ranges: a difference's step, a rate that counts as rest, and a gain too small to write.
    /// </summary>
    private const double Nudge = 1e-6, AtRest = 1e-6, Negligible = 0.01;

    /// <summary>The horizon, in time constants of the slowest pole.</summary>
    private const double TimeConstants = 4;

    /// <summary>The most that a pole may turn in the time that an input acts.</summary>
    private const double MostPerSample = 0.5;

    private readonly Spec _spec;
    private readonly List<StateSpec> _states;
    private readonly Symbol[] _symbols;
    private readonly Tape _rates;

    /// <summary>Of those states and then the inputs: their units, and where the plant rests.</summary>
    private readonly double[] _units, _rest;

    private BackupSuggestion(Spec spec)
    {
        _spec = spec;
        var read = new HashSet<Symbol>(spec.Plant.Derivatives.SelectMany(rate => rate.States()));
        _states = [.. spec.States.Where(state => read.Contains(state.Symbol))];
        Expr[] rates = [.. _states.Select(state => spec.Plant.Derivatives[state.Symbol.Index])];
        _symbols = [.. Traversal.Nodes(rates).OfType<Symbol>()];
        _rates = new(rates, _symbols);
        _units = [.. _states.Select(state => state.Range.Width / 2), .. PlantScales.InputUnits(spec)];
        _rest =
        [
            .. _states.Select(state => state.Range is { Low: < 0, High: > 0 } ? 0 : state.Range.Middle),
            .. spec.Inputs.Select(input =>
                input.Limits is { IsBounded: true, Low: >= 0 } limits ? limits.Middle : input.Nearest(0)),
        ];
    }

    private int Count => _states.Count;

    /// <summary>A sentence with the key to write. Its law is a blank to fill where none could be derived.</summary>
    public static string For(Spec spec)
    {
        const string Lead = "Or give a backup, which needs no chains:";
        if (new BackupSuggestion(spec).Draft() is { } draft)
            return $"{Lead} start from '{draft}', which brings the plant to rest.";
        var blanks = string.Join(", ", spec.Inputs.Select(input => $"{input.Name}: EXPRESSION"));
        return $"{Lead} 'backup: {{horizon: SECONDS, law: {{{blanks}}}}}', "
            + "with a law that stops the plant or turns it away.";
    }

    private string? Draft()
    {
        if (Count is 0 or > MostStates || !FindRest()) return null;
        var (slopes, inputs) = (Slopes(), _spec.Inputs.Count);
        var (a, b) = (slopes.SubMatrix(0, Count, 0, Count), slopes.SubMatrix(0, Count, Count, inputs));

        // Inputs cost little at first, as a backup should use them, and more until the sampling can follow.
        for (var cost = 0.1; cost < 1e4; cost *= 4)
        {
            if (MatrixEquations.Lqr(a, b, Dense.Identity(Count), cost * Dense.Identity(inputs)) is not { } gain)
                return null;
            var poles = (a + (b * gain)).Evd().EigenValues;
            var fastest = Math.Max(MostPerSample / _spec.ActingTime, 2 * Dense.SpectralRadius(a));
            if (poles.Max(pole => pole.Magnitude) > fastest) continue;
            var horizon = Digits.Up(TimeConstants / poles.Min(pole => Math.Abs(pole.Real)), 2);
            var laws = _spec.Inputs.Select((input, j) => $"{input.Name}: {Law(gain, j)}");
            return Say($"backup: {{horizon: {horizon}, law: {{{string.Join(", ", laws)}}}}}");
        }

        return null;
    }

    private string Law(DenseMatrix gain, int input)
    {
        var graph = _spec.Graph;
        var terms = Enumerable.Range(0, Count).Where(i => Math.Abs(gain[input, i]) > Negligible)
            .Select(i => (State: i, Slope: Digits.Nearest(gain[input, i] * _units[Count + input] / _units[i], 2)))
                .ToList();
        var offset = _rest[Count + input] - terms.Sum(term => term.Slope * _rest[term.State]);
        var constant = Math.Abs(offset) < AtRest * _units[Count + input] ? 0 : Digits.Nearest(offset, 3);
        return Formula.Of(graph.Add(terms.Select(term => Digits.Exact(term.Slope) * _states[term.State].Symbol))
            + Digits.Exact(constant), int.MaxValue);
    }

    /// <summary>By Newton's least steps, within the ranges and the limits.</summary>
    private bool FindRest()
    {
        Symbol[] coordinates =
            [.. _states.Select(state => state.Symbol), .. _spec.Inputs.Select(input => input.Symbol)];
        for (var step = 0; step < NewtonSteps; step++)
        {
            var rates = RatesAt(_rest);
            if (rates.All(rate => Math.Abs(rate) < AtRest)) return true;
            if (Slopes() is var slopes && !slopes.IsFinite()) return false;
            var move = slopes.PseudoInverse() * Dense.Of(Count, 1, (i, _) => -rates[i]);
            for (var k = 0; k < _rest.Length; k++)
                _rest[k] = _spec.RangeOf(coordinates[k]).ToInterval().Clamp(_rest[k] + (move[k, 0] * _units[k]));
        }

        return false;
    }

    /// <summary>[A B], in units.</summary>
    private DenseMatrix Slopes()
    {
        var here = RatesAt(_rest);
        var moved = _rest.Select((_, k) =>
            RatesAt([.. _rest.Select((value, i) => i == k ? value + (Nudge * _units[k]) : value)]))
            .ToList();

        // A difference leaves about its own step where the slope is 0.
        return Dense.Of(Count, _rest.Length, (i, k) => Math.Round((moved[k][i] - here[i]) / Nudge, 4));
    }

    /// <summary>In units a second.</summary>
    private double[] RatesAt(double[] point)
    {
        _rates.Evaluate(Array.ConvertAll(_symbols, symbol => symbol.Role switch
        {
            SymbolRole.State => point[_states.FindIndex(state => state.Symbol == symbol)],
            SymbolRole.Input => point[Count + symbol.Index],
            _ => _spec.ValueAsWritten(symbol, [], []),
        }));
        return [.. _states.Select((_, i) => _rates.Value(i) / _units[i])];
    }
}
