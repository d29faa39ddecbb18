using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Folds many written barriers that differ only in their numbers into one barrier with a fixed table. A step then has one
/// loop for them, and its code does not grow with their count.
/// </summary>
/// <param name="splitsPieces">As it was for the chains that are given.</param>
internal sealed class AlikeBarriers(Spec spec, bool splitsPieces, CancellationToken cancellation)
{
    /// <summary>Fewer stay written out, with their own names and with their numbers folded into the code.</summary>
    public const int LeastCount = 32;

    /// <summary>How far a folded link may be from the written one, as a share of its size, for rounding.</summary>
    private const double Tolerance = 1e-9;

    /// <summary>Lets something choose the alphas once for each family, as for a table, and gives them to all its members.</summary>
    public Spec ChooseAlphas(Func<Spec, Spec> choose)
    {
        var standIns = Families().SelectMany(family =>
        {
            var general = Generalise(family);
            return family.Select(member => (member.Barrier.Name, General: general));
        }).ToDictionary(entry => entry.Name, entry => entry.General);
        if (standIns.Count == 0) return choose(spec);

        var chosen = choose(spec with { Barriers = [.. spec.Barriers.Select(StandIn).Distinct()] });
        var alphas = chosen.Barriers.ToDictionary(barrier => barrier.Name, barrier => barrier.Alpha.Value);
        return chosen with { Barriers = [.. spec.Barriers.Select(WithChosenAlpha)] };

        BarrierSpec WithChosenAlpha(BarrierSpec barrier) =>
            barrier with { Alpha = barrier.Alpha with { Value = alphas[StandIn(barrier).Name] } };

        BarrierSpec StandIn(BarrierSpec barrier) => standIns.TryGetValue(barrier.Name, out var general) ? general : barrier;
    }

    /// <summary>The same constraints. A folded barrier's chains stand where those of its first member did.</summary>
    public IReadOnlyList<Chain> Fold(IReadOnlyList<Chain> chains)
    {
        var written = chains.ToLookup(chain => chain.Barrier?.Name);
        var replacements = new Dictionary<string, IReadOnlyList<Chain>>();
        foreach (var family in Families())
        {
            if (ChainsOf(family, written) is not { } folded) continue;
            foreach (var member in family) replacements[member.Barrier.Name] = member == family[0] ? folded : [];
        }

        if (replacements.Count == 0) return chains;
        return [.. chains.GroupBy(chain => chain.Barrier?.Name ?? "")
            .SelectMany(own => replacements.TryGetValue(own.Key, out var folded) ? folded : (IEnumerable<Chain>)own)];
    }

    private IEnumerable<List<Member>> Families() => spec.Barriers.Count < LeastCount ? [] : spec.Barriers
        .Where(barrier => barrier.Table is null)
        .Select(barrier => new Member(barrier))
        .GroupBy(member => member.Kind, (_, alike) => alike.ToList())
        .Where(family => family.Count >= LeastCount);

    /// <summary>Null where the general form has other chains than its members, as when only their numbers cancel a term.</summary>
    private IReadOnlyList<Chain>? ChainsOf(List<Member> family, ILookup<string?, Chain> written)
    {
        var barrier = Generalise(family);
        var unenforced = spec.States.Select(state => state with { Enforce = false });
        var alone = spec with { Barriers = [barrier], States = [.. unenforced] };
        var diagnostics = new DiagnosticBag();
        var chains = new ChainBuilder(alone, diagnostics, cancellation) { SplitsPieces = splitsPieces }.Build();
        var agrees = !diagnostics.HasErrors
            && family.Select((member, row) => Agree([.. written[member.Barrier.Name]], chains, row)).All(same => same);
        return agrees ? chains : null;
    }

    private BarrierSpec Generalise(List<Member> family)
    {
        var first = family[0];
        var columns = new List<(TableColumn Column, double[] Values)>();
        var numbers = first.Pattern.Numbers.Select((_, slot) =>
            NumberOrColumn([.. family.Select(member => member.Pattern.Numbers[slot])]));
        var general = first.Pattern.With([.. numbers]);

        // A table needs a column, even where its barriers are all the same.
        if (columns.Count == 0) AddColumn(new double[family.Count]);
        var table = new BarrierTable(
            first.Barrier.Name + " and its like",
            [.. columns.Select(made => made.Column)],
            new(family.Count, columns.Count, (row, column) => columns[column].Values[row]))
        {
            Members = [.. family.Select(member => member.Barrier.Name)],
        };
        return first.Barrier with
        {
            Name = table.Name,
            Margin = general[0],
            Divisor = first.Barrier.Divisor is { } divisor ? divisor with { Value = general[1] } : null,
            Table = table,
            Operations = [],
        };

        Expr NumberOrColumn(Expr[] constants)
        {
            if (constants.All(constant => constant == constants[0])) return constants[0];
            double[] values = [.. constants.Select(constant => constant.Value)];
            return columns.Find(made => made.Values.SequenceEqual(values)).Column?.Symbol ?? AddColumn(values);
        }

        Symbol AddColumn(double[] values)
        {
            var symbol = spec.Graph.Symbol("number." + NumberText.Of(columns.Count + 1), SymbolRole.Column, columns.Count);
            columns.Add((new(symbol, new(values.Min(), values.Max()), RangeIsDeclared: true, Rate: null), values));
            return symbol;
        }
    }

    /// <summary>The margins are equal by construction. This checks that the same choices were made on the way to the links.</summary>
    private bool Agree(IReadOnlyList<Chain> written, IReadOnlyList<Chain> folded, int row)
    {
        cancellation.ThrowIfCancellationRequested();
        return written.Count == folded.Count && written.Zip(folded, (own, general) =>
        {
            var values = general.Barrier!.Table!.Rows.Rows[row];
            if (own.RelativeDegree != general.RelativeDegree || (own.Divisor is null) != (general.Divisor is null))
                return false;
            var (expected, actual) = (own.SoftminTerm.Evaluate(At), general.SoftminTerm.Evaluate(At));
            return Math.Abs(expected - actual) <= Tolerance * (1 + Math.Abs(expected));

            double At(Symbol symbol) => symbol.Role == SymbolRole.Column ? values[symbol.Index] : Somewhere(symbol);
        }).All(same => same);
    }

    /// <summary>A point of the ranges that has no symmetry, from the multiples of the golden ratio.</summary>
    private double Somewhere(Symbol symbol)
    {
        const double GoldenRatio = 1.618033988749895;
        var range = spec.RangeOf(symbol);
        return range.Low + (range.Width * ((symbol.Index + 1) * GoldenRatio % 1));
    }

    private sealed class Member(BarrierSpec barrier)
    {
        public BarrierSpec Barrier => barrier;

        public Pattern Pattern { get; } =
            new(barrier.Divisor is { } divisor ? [barrier.Margin, divisor.Value] : [barrier.Margin]);

        /// <summary>All that must be the same within a family.</summary>
        public object Kind => (
            Pattern.Form,
            barrier.Normalize,
            barrier.AlphaIsGiven,
            Ids(barrier.Alpha.Value),
            Ids(barrier.ClassK?.Value.Select(function => function.Value) ?? []));

        private static string Ids(IEnumerable<Expr> expressions) =>
            string.Join(" ", expressions.Select(node => NumberText.Of(node.Id)));
    }
}
