using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>The plant's equations, solved for the derivatives.</summary>
/// <param name="Equations">The one that gives each state's derivative.</param>
internal sealed record SolvedEquations(
    IReadOnlyList<Expr> Derivatives,
    IReadOnlyList<WrittenEquation> Equations,
    IReadOnlyList<WrittenOperation> Operations,
    IReadOnlyList<Determinant> Determinants);

/// <summary>Reads <c>dynamics</c>, <c>unknowns</c> and <c>disturbances</c>.</summary>
internal sealed class EquationPlant(Scope scope, IReadOnlyList<StateSpec> states, IReadOnlyList<InputSpec> inputs)
{
    private Reporter Reporter => scope.Reporter;

    public PlantReading Read(
        Node dynamics, IReadOnlyList<DeclaredName> unknownNames, IReadOnlyList<DeclaredName> disturbanceNames)
    {
        var errorsBefore = Reporter.ErrorCount;
        var read = unknownNames.Select(name => Uncertain.Read(name, scope)).ToList();
        var unknowns = read.Zip(unknownNames, (unknown, name) =>
            (unknown ?? Uncertain.Known(name, scope.Graph.Zero)).ToUnknown()).ToList();
        var disturbances = disturbanceNames.Select(name => Variables.Disturbance(name, scope)).ToList();
        var rangesAreSound = !read.Contains(null) && (disturbances.Count == 0 || Reporter.ErrorCount == errorsBefore);

        var solved = dynamics is Sequence { Items.Count: > 0 } list
            ? new EquationList(scope, states).Read(list)
            : ReadMapping(dynamics);
        if (solved is null) return new(null, unknowns, disturbances);

        var used = new HashSet<Expr>(Traversal.Nodes(solved.Derivatives));
        scope.Spend((long)used.Count * (states.Count + inputs.Count));
        WarnOfUnused(unknownNames, used, Rules.UnusedUnknown, "unknown");
        WarnOfUnused(disturbanceNames, used, Rules.UnusedDisturbance, "disturbance");
        var plant = new PlantSpec(solved.Derivatives, unknowns, disturbances, null, dynamics.Span)
        {
            Equations = solved.Equations,
            IsListed = dynamics is Sequence,
            Operations = solved.Operations,
            Determinants = solved.Determinants,
        };
        return new(rangesAreSound ? plant : null, unknowns, disturbances);
    }

    /// <summary>Reads <c>state: derivative</c>. Null after an error.</summary>
    private SolvedEquations? ReadMapping(Node dynamics)
    {
        if (dynamics is TextNode { IsBlank: false })
        {
            Reporter.WrongKind(dynamics, "'state: derivative' for each state, or a list of equations such as - x' = v");
            return null;
        }

        var given = Reporter.InOrder(dynamics, [.. states.Select(state => KeyOf(state, dynamics))], "a state");
        var missing = states.Where((_, i) => given[i] is null).Select(state => state.Name).ToList();
        if (missing.Count > 0 && dynamics.HasEntries(states.Count - missing.Count))
        {
            Reporter.Report(Rules.MissingKey, dynamics.Span,
                $"'dynamics' needs the derivative of every state. Missing: {Phrases.Quoted(missing)}.");
        }

        var written = given.Select(node => scope.Expression(node, Site.Equation)).OfType<Written>().ToList();
        if (written.Count < states.Count) return null;
        return new(
            written.ConvertAll(derivative => derivative.Value),
            written.ConvertAll(derivative => Written.AsEquation([derivative], derivative.Span)),
            scope.Operations(written),
            []);
    }

    /// <summary>The key of x may be written x'.</summary>
    private static string KeyOf(StateSpec state, Node dynamics) =>
        dynamics is Mapping mapping && mapping.Entries.Any(entry => entry.Name == state.Name + "'")
            ? state.Name + "'"
            : state.Name;

    private void WarnOfUnused(IEnumerable<DeclaredName> names, HashSet<Expr> used, Rule rule, string kind)
    {
        foreach (var name in names.Where(name => !used.Contains(name.Symbol) && scope.IsSound(name.Name)))
        {
            Reporter.Report(rule, name.Span,
                $"The {kind} '{name.Name}' has no effect in any equation. Use it, or remove it.");
        }
    }
}
