using System.Numerics;
using System.Runtime.InteropServices;
using static SafeCodegen.Runtime.StepMath;

namespace SafeCodegen.Runtime;

// These change what a symbol stands for, in a run of forms. Any other form that holds it is then out of date.
public sealed partial class AffineForms
{
    // Symbols that only one form holds all lose nothing. Freeing the largest would pile that form's spread on one
    // symbol, which keeps the observer's gain so high that it learns no unknown. So size breaks the tie.
    private const double TieBreak = 1e-6;

    private readonly Vector<double>[] _losses;
    private readonly int[] _freed, _candidates, _ranked;
    private readonly double[] _candidateLosses;

    /// <summary>Σ gₖ·gₖ of two forms, over the symbols that are not reserved.</summary>
    public double Overlap(int first, int second)
    {
        var count = _symbolCount - _reservedCount;
        var a = Numbers.Slice(Place(_forms[first].Row, _reservedCount), count);
        var b = Numbers.Slice(Place(_forms[second].Row, _reservedCount), count);
        var sum = 0.0;
        for (var k = 0; k < a.Length; k++) sum += a[k] * b[k];
        return sum;
    }

    /// <summary>
    /// Moves a form's error into a symbol on which its slope is not negative, in the forms from 0 to just under count.
    /// </summary>
    public void Own(int form, int symbol, int count)
    {
        var (before, slope) = (_forms[form], Slope(form, symbol));
        var wider = (slope + before.Error) * Up;

        // The new symbol is (slope·ξ + the error) / wider.
        if (slope > 0) Substitute(symbol, 0, wider / slope, before.Error / slope, count);
        else Substitute(symbol, 0, 0, 1, count);
        Numbers[Place(before.Row, symbol)] = wider;
        _forms[form] = before with { Error = 0, Spread = (before.Spread + before.Error) * Up * Up };
    }

    /// <summary>For a symbol that is known to lie in a part of [−1, 1], in the forms from 0 to just under count.</summary>
    public void Narrow(int symbol, Interval part, int count) =>
        Substitute(symbol, Interval.Middle(part), RadiusOf(part), 0, count);

    /// <summary>
    /// Among a run of forms, gives the error of each of the first few a symbol of its own. It frees that many by Girard's
    /// rule: those symbols go into the errors that lose least by it.
    /// </summary>
    public void Reduce(int first, int count, int freshCount)
    {
        var forms = _forms.AsSpan(first, count);
        var freed = _freed.AsSpan(0, freshCount);
        WeighLosses(forms);
        ChooseLeast(freed);
        var rounding = (freshCount + 2) * Epsilon;
        for (var i = 0; i < forms.Length; i++)
        {
            ref var form = ref forms[i];
            var slopes = Numbers.Slice(Place(form.Row, 0), _symbolCount);
            var moved = 0.0;
            foreach (var symbol in freed)
            {
                moved += Math.Abs(slopes[symbol]);
                slopes[symbol] = 0;
            }

            form.Error = (form.Error + moved) * (1 + rounding);
            form.Spread = (form.Spread - (moved * (1 - rounding))) * Up;
            if (i >= freed.Length) continue;
            slopes[freed[i]] = form.Error;
            (form.Spread, form.Error) = ((form.Spread + form.Error) * Up, 0);
        }
    }

    /// <summary>ξ becomes shift + scale·ξ ± slack.</summary>
    private void Substitute(int symbol, double shift, double scale, double slack, int count)
    {
        foreach (ref var form in _forms.AsSpan(0, count))
        {
            ref var slope = ref Numbers[Place(form.Row, symbol)];
            if (slope == 0) continue;
            var (size, offset) = (Math.Abs(slope), slope * shift);
            slope *= scale;
            form.Centre += offset;
            var rounding = Epsilon * (Math.Abs(form.Centre) + Math.Abs(offset) + (2 * Math.Abs(slope)));
            form.Error = ((form.Error + (size * slack) + rounding) * Up) + Tiny;
            form.Spread = (form.Spread - size + Math.Abs(slope)) * Up;
            form.Range = Interval.Intersect(Around(form.Centre, form.Spread + form.Error), form.Range);
        }
    }

    /// <summary>‖g‖₁ − ‖g‖∞ for each symbol, with each form scaled by its radius.</summary>
    private void WeighLosses(Span<Form> forms)
    {
        var termCount = 0;
        foreach (ref var form in forms)
        {
            if (form.Spread > 0) _terms[termCount++] = new(form.Row, 1 / (form.Spread + form.Error + Tiny));
        }

        var slopes = _slopes.AsSpan();
        var terms = _terms.AsSpan(0, termCount);
        for (var at = 0; at < _rowLength; at += 2)
        {
            Vector<double> sum = default, most = default, nextSum = default, nextMost = default;
            foreach (ref readonly var term in terms)
            {
                var source = slopes.Slice(term.Row + at, 2);
                var weight = new Vector<double>(term.Weight);
                var (size, nextSize) = (weight * Vector.Abs(source[0]), weight * Vector.Abs(source[1]));
                (sum, most) = (sum + size, Greater(most, size));
                (nextSum, nextMost) = (nextSum + nextSize, Greater(nextMost, nextSize));
            }

            (_losses[at], _losses[at + 1]) = (sum - most + (TieBreak * sum), nextSum - nextMost + (TieBreak * nextSum));
        }
    }

    /// <summary>
    /// The symbols with the least losses, which differ from each other whatever the losses are. A sort would mispredict most of
    /// its branches, so this bounds the last one that is wanted, and ranks the few below that by counting.
    /// </summary>
    private void ChooseLeast(Span<int> chosen)
    {
        var losses = MemoryMarshal.Cast<Vector<double>, double>(_losses.AsSpan())[.._symbolCount];
        var bound = 0.0;
        for (var group = 0; group < chosen.Length; group++)
        {
            var least = losses[_reservedCount + group];
            for (var symbol = _reservedCount + group; symbol < losses.Length; symbol += chosen.Length) least = Lesser(losses[symbol], least);
            bound = Greater(least, bound);
        }

        var (symbols, values, count) = (_candidates, _candidateLosses, 0);
        for (var symbol = _reservedCount; symbol < losses.Length; symbol++)
        {
            (symbols[count], values[count]) = (symbol, losses[symbol]);
            count += losses[symbol] < bound ? 1 : 0;
        }

        for (var symbol = _reservedCount; count < chosen.Length && symbol < losses.Length; symbol++)
        {
            if (losses[symbol] == bound) (symbols[count], values[count++]) = (symbol, bound);
        }

        for (var place = 0; place < chosen.Length; place++) chosen[place] = _reservedCount + place;
        if (count < chosen.Length) return;
        var ranked = values.AsSpan(0, count);
        for (var i = 0; i < ranked.Length; i++)
        {
            var (rank, own) = (0, ranked[i]);
            foreach (var earlier in ranked[..i]) rank += earlier <= own ? 1 : 0;
            foreach (var later in ranked[(i + 1)..]) rank += later < own ? 1 : 0;
            _ranked[rank] = symbols[i];
        }

        _ranked.AsSpan(0, chosen.Length).CopyTo(chosen);
    }
}
