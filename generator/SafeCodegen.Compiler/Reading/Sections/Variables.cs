using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>A declared name, with what is written after it.</summary>
internal sealed record Variable(Symbol Symbol, Node? Value, SourceSpan Span)
{
    public string Name => Symbol.Name;
}

/// <summary>Reads states, inputs and parameters. Their names are declared first, because a let may use them and their ranges may use constants.</summary>
internal static class Variables
{
    public static IReadOnlyList<Variable> Declare(Scope scope, Node? node, SymbolRole role, string plural, int most)
    {
        var names = role == SymbolRole.Input
            ? InputNames(node, scope.Reporter)
            : Named(scope.Reporter.Entries(node, $"'name: [low, high]' for each of the {plural}"));
        scope.Reporter.CheckCount(names.Count, most, plural, node?.Span ?? SourceSpan.FileStart);
        if (role is SymbolRole.State or SymbolRole.Input && node is { IsEmpty: true })
            scope.Reporter.Report(Rules.MissingKey, node.Span, $"The list of {plural} is empty. A plant has at least one.");
        return [.. names.Select((name, index) => new Variable(scope.Declare(name.Key, role, index), name.Value, name.Key.Span))];
    }

    public static StateSpec State(Variable state, Scope scope)
    {
        var fields = new Fields(state.Value as Mapping, KeySet.State, scope.Reporter);
        var range = scope.Range(state.Value is Mapping ? fields.Required("range", "[-1, 1]") : state.Value, mayBePoint: false);
        var (enforce, one) = (scope.Reporter.Flag(fields["enforce"]) ?? true, scope.Graph.One);
        var (alpha, scale) = (scope.Alpha(fields["alpha"], state.Span), scope.Positive(fields["scale"], "'scale'") ?? one);
        return new(state.Symbol, range?.Low ?? -one, range?.High ?? one, enforce, alpha, scale, state.Span);
    }

    public static InputSpec Input(Variable input, Scope scope)
    {
        var limits = input.Value is Mapping ? new Fields(input.Value, KeySet.Input, scope.Reporter)["range"] : input.Value;
        return new(input.Symbol, limits is { IsBlank: false } && !limits.Is("none") ? scope.Range(limits, mayBePoint: false)?.Values : null, input.Span);
    }

    public static IReadOnlyList<ParameterSpec> Parameters(IReadOnlyList<Variable> parameters, Scope scope)
    {
        var symbols = parameters.Select(parameter => parameter.Symbol).ToList();
        var read = parameters.Select(parameter =>
        {
            var fields = new Fields(parameter.Value is Sequence ? null : parameter.Value, KeySet.Parameter, scope.Reporter);
            var range = scope.Range(parameter.Value as Sequence ?? fields.Required("range", "[-1, 1]"), mayBePoint: true);
            var value = scope.Inside(fields["value"], range, $"The value of '{parameter.Name}'");
            return new ParameterSpec(parameter.Symbol, value.Value, range?.Values ?? default, Rate(fields["rate"], symbols, "a parameter", scope),
                parameter.Span);
        }).ToList();
        var circular = CircularRates([.. read.Select(parameter => (parameter.Symbol, parameter.Rate, parameter.Span))], scope.Reporter);
        return [.. read.Select(parameter => circular.Contains(parameter.Name) ? parameter with { Rate = null } : parameter)];
    }

    public static Symbol? Rate(Node? node, IReadOnlyList<Symbol> choices, string what, Scope scope)
    {
        if (scope.Reporter.Text(node, $"the name of {what}") is not { } name) return null;
        if (choices.FirstOrDefault(choice => choice.Name == name.Text) is { } rate) return rate;
        var advice = Wording.Nearest(name.Text, choices.Select(choice => choice.Name)) is { } nearest
            ? $"Did you mean '{nearest}'?"
            : "Declare one that holds the speed.";
        scope.Reporter.Report(Rules.UnknownName, name.Span, $"'rate' must name {what}, and {Wording.Quote(name.Text)} is not one. {advice}");
        return null;
    }

    /// <summary>Reports each cycle of rates, and gives one name on it.</summary>
    public static ISet<string> CircularRates(IReadOnlyList<(Symbol Owner, Symbol? Rate, SourceSpan Span)> rates, Reporter reporter)
    {
        var byName = rates.ToLookup(rate => rate.Owner.Name);
        var circular = new HashSet<string>();
        DependencyOrder.Of(byName.Select(group => group.Key), name => byName[name].Select(rate => rate.Rate?.Name).OfType<string>(), cycle =>
        {
            circular.Add(cycle[0]);
            reporter.Report(Rules.DefinitionCycle, byName[cycle[0]].First().Span,
                $"The rates of '{cycle[0]}' lead back to it: {DependencyOrder.Describe(cycle)}.");
        });
        return circular;
    }

    private static List<(Scalar Key, Node? Value)> Named(IEnumerable<Entry> entries) => [.. entries.Select(entry => (entry.Key, (Node?)entry.Value))];

    private static List<(Scalar Key, Node? Value)> InputNames(Node? node, Reporter reporter) => node switch
    {
        Scalar { IsBlank: false } name => [(name, null)],
        Sequence list => [.. MatlabCells.Cells(list).SelectMany(item => item is Scalar name ? [(name, null)] : Named(reporter.Entries(item, "an input's name")))],
        _ => Named(reporter.Entries(node, "the inputs' names")),
    };
}
