using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>A value that a search reached, and where: states, then any parameters and columns that matter.</summary>
public sealed record Witness(double Value, IReadOnlyList<KeyValuePair<string, double>> At)
{
    /// <summary>Such as "x = 1, y = -2".</summary>
    public string Location => At.Count == 0
        ? "every state"
        : string.Join(", ", At.Select(pair => $"{pair.Key} = {NumberText.Rounded(pair.Value)}"));

    /// <summary>A coordinate that is 0 but for the search's last digits is given as 0.</summary>
    internal static Witness Of(Candidate found, IEnumerable<Symbol> symbols, Domain domain)
    {
        return new(found.Value, [.. symbols.Zip(found.Point, Coordinate)]);

        KeyValuePair<string, double> Coordinate(Symbol symbol, double value)
        {
            const double LastDigits = 1e-10;
            var range = domain.RangeOf(symbol);
            return new(symbol.Name, range.Contains(0) && Math.Abs(value) < LastDigits * range.Width ? 0 : value);
        }
    }
}
