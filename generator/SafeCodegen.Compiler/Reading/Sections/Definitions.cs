using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>
/// Reads <c>constants</c> and <c>let</c>, each after those that it uses, in whatever order they are written.
/// </summary>
internal static class Definitions
{
    /// <summary>Defines them in the scope, and gives the lets.</summary>
    public static IReadOnlyList<NamedExpression> Read(Fields spec, Scope scope)
    {
        var constants = scope.Reporter.Entries(spec["constants"], "'name: number' for each constant");
        var lets = scope.Reporter.Entries(spec["let"], "'name: expression' for each let");
        scope.Reporter.CheckCount(constants.Count + lets.Count, SpecLimits.Definitions, "constants and lets",
            (spec["let"] ?? spec["constants"])?.Span ?? spec.Span);
        var definitions = constants.Where(entry => scope.Declare(entry.Key, Scope.ConstantKind))
            .Select(entry => (Entry: entry, Site: Site.Constant))
            .Concat(lets.Where(entry => scope.Declare(entry.Key, Scope.LetKind))
                .Select(entry => (Entry: entry, Site: Site.Let))).ToList();
        var byName = definitions.ToDictionary(definition => definition.Entry.Name);

        var named = new List<NamedExpression>();
        foreach (var name in DependencyOrder.Of(definitions.Select(definition => definition.Entry.Name), Uses, ReportCycle))
        {
            var (entry, site) = byName[name];
            if (scope.Expression(entry.Value, site) is not { } meaning) continue;
            scope.Define(name, meaning);
            if (site == Site.Let && meaning.Mentions.All(symbol => symbol.Role != SymbolRole.Derivative))
                named.Add(new(name, meaning.Value));
        }

        return named;

        IEnumerable<string> Uses(string name) =>
            Lexer.Tokens((byName[name].Entry.Value as TextNode)?.Text ?? "").Select(token => token.Text)
                .Where(byName.ContainsKey).Distinct();

        void ReportCycle(IReadOnlyList<string> cycle) =>
            scope.Reporter.Report(Rules.DefinitionCycle, byName[cycle[0]].Entry.Key.Span,
                $"'{cycle[0]}' is defined in terms of itself: {DependencyOrder.Describe(cycle)}.");
    }
}
