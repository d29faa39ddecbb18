using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>A declared name, with what is written after it.</summary>
internal sealed record DeclaredName(Symbol Symbol, Node? Value, SourceSpan Span)
{
    public string Name => Symbol.Name;
}

/// <summary>
/// Reads states, inputs, disturbances and parameters. Their names are declared first, because a let may use them and
/// their ranges may use constants.
/// </summary>
internal static class Variables
{
    public static IReadOnlyList<DeclaredName> Declare(Scope scope, Node? node, SymbolRole role, string plural, int most)
    {
        var names = role == SymbolRole.Input
            ? InputNames(node, scope.Reporter)
            : Named(scope.Reporter.Entries(node, $"'name: [low, high]' for each of the {plural}"));
        scope.Reporter.CheckCount(names.Count, most, plural, node?.Span ?? SourceSpan.FileStart);
        if (role is SymbolRole.State or SymbolRole.Input && node is { IsEmpty: true })
            scope.Reporter.Report(Rules.MissingKey, node.Span, $"The list of {plural} is empty. A plant has at least one.");
        return [.. names.Select((name, index) =>
            new DeclaredName(scope.Declare(name.Key, role, index), name.Value, name.Key.Span))];
    }

    public static StateSpec State(DeclaredName state, Scope scope)
    {
        var fields = new Fields(state.Value as Mapping, KeySet.State, scope.Reporter);
        var ifInfinite = "Bounds are proved over it, so write the values that matter, and leave them unenforced: "
            + $"'{state.Name}: {{range: [-100, 100], enforce: false}}'. "
            + $"A limit on one side is then a barrier, such as '{state.Name} >= 0'.";
        var written = state.Value is Mapping ? fields.Required("range", "[-1, 1]") : state.Value;
        var range = scope.Range(written, mayBePoint: false, ifInfinite);
        var (enforce, one) = (scope.Reporter.Flag(fields["enforce"]) ?? true, scope.Graph.One);
        var (alpha, scale) = (scope.Alpha(fields["alpha"], state.Span), scope.Positive(fields["scale"], "'scale'") ?? one);
        if (!enforce) fields.Refuse("class_k", "A range that is not enforced has no chain, and so no 'class_k'.");
        var isMeasured = scope.Reporter.Flag(fields["measured"]) ?? true;
        if (!isMeasured)
            fields.Refuse("error", "A state that is not measured has no 'error'. Give its 'initial' range.");
        else fields.Refuse("initial", "A measured state starts at its measurement. 'initial' needs 'measured: false'.");
        return new(state.Symbol, range?.Low ?? -one, range?.High ?? one, enforce, alpha, scale, state.Span)
        {
            AlphaIsGiven = fields["alpha"] is not null,
            ClassK = enforce ? ClassKSection.Read(fields, scope) : null,
            Error = isMeasured ? SensorError(fields["error"], enforce ? range : null, scope) : null,
            IsMeasured = isMeasured,
            GivenInitial = isMeasured ? null : InitialRange(fields["initial"], range, scope),
        };
    }

    public static InputSpec Input(DeclaredName input, Scope scope)
    {
        var fields = new Fields(input.Value as Mapping, KeySet.Input, scope.Reporter);
        var written = input.Value is Mapping ? fields["range"] : input.Value;
        var limits = written is { IsBlank: false } && !written.Is("none") ? Limits(written, scope) : null;
        var initial = scope.Constant(fields["initial"])?.Value;
        if (initial is { } value && limits is { } range && !range.Contains(value))
        {
            scope.Reporter.Report(Rules.OutsideRange, fields["initial"]!.Span,
                $"The initial '{input.Name}', {NumberText.Rounded(value)}, is outside its range {range.Describe()}.");
            initial = null;
        }

        return new(input.Symbol, limits, input.Span)
        {
            Slew = scope.PositiveNumber(fields["slew"], "'slew'")?.Value,
            GivenInitial = initial,
        };
    }

    /// <summary>One whose range has an error stands still at 0.</summary>
    public static DisturbanceSpec Disturbance(DeclaredName disturbance, Scope scope)
    {
        var written = disturbance.Value is Mapping
            ? new Fields(disturbance.Value, KeySet.Disturbance, scope.Reporter).Required("range", "[-1, 1]")
            : disturbance.Value;
        var range = scope.Range(written, mayBePoint: true) ?? new(scope.Graph.Zero, scope.Graph.Zero);
        return new(disturbance.Symbol, range);
    }

    public static IReadOnlyList<ParameterSpec> Parameters(IReadOnlyList<DeclaredName> parameters, Scope scope)
    {
        var symbols = parameters.Select(parameter => parameter.Symbol).ToList();
        var read = parameters.Select(parameter =>
        {
            var fields = new Fields(parameter.Value is Sequence ? null : parameter.Value, KeySet.Parameter, scope.Reporter);
            var range = scope.Range(parameter.Value as Sequence ?? fields.Required("range", "[-1, 1]"), mayBePoint: true);
            var value = scope.Inside(fields["value"], range, $"The value of '{parameter.Name}'");
            var rate = Rate(fields["rate"], symbols, "a parameter", scope);
            return new ParameterSpec(parameter.Symbol, value.Value, range?.Values ?? default, rate, parameter.Span)
            {
                Error = scope.ValueError(fields),
                Drift = scope.Drift(fields),
            };
        }).ToList();
        var circular = CircularRates([.. read.Select(parameter => (parameter.Symbol, parameter.Rate, parameter.Span))],
            scope.Reporter);
        return [.. read.Select(parameter =>
            circular.Contains(parameter.Name) ? parameter with { Rate = null } : parameter)];
    }

    public static Symbol? Rate(Node? node, IReadOnlyList<Symbol> choices, string what, Scope scope)
    {
        if (scope.Reporter.Text(node, $"the name of {what}") is not { } name) return null;
        if (choices.FirstOrDefault(choice => choice.Name == name.Text) is { } rate) return rate;
        var advice = Wording.DidYouMean(name.Text, choices.Select(choice => choice.Name))
            ?? "Declare one that holds the speed.";
        scope.Reporter.Report(Rules.UnknownName, name.Span,
            $"'rate' must name {what}, and {Wording.Quote(name.Text)} is not one. {advice}");
        return null;
    }

    /// <summary>Reports each cycle of rates, and gives one name on it.</summary>
    public static ISet<string> CircularRates(
        IReadOnlyList<(Symbol Owner, Symbol? Rate, SourceSpan Span)> rates,
        Reporter reporter)
    {
        var byName = rates.ToLookup(rate => rate.Owner.Name);
        var circular = new HashSet<string>();
        DependencyOrder.Of(byName.Select(group => group.Key), RatesOf, cycle =>
        {
            circular.Add(cycle[0]);
            reporter.Report(Rules.DefinitionCycle, byName[cycle[0]].First().Span,
                $"The rates of '{cycle[0]}' lead back to it: {DependencyOrder.Describe(cycle)}.");
        });
        return circular;

        IEnumerable<string> RatesOf(string name) => byName[name].Select(rate => rate.Rate?.Name).OfType<string>();
    }

    private static Located<double>? SensorError(Node? node, ExactRange? enforced, Scope scope)
    {
        if (scope.Constant(node)?.Value is not { } error) return null;
        var problem = error < 0 ? "must not be negative"
            : 2 * error >= enforced?.Values.Width
                ? "must be less than half of the range, or no measurement could show the state inside it"
            : null;
        if (problem is null) return new(error, node!.Span);
        scope.Reporter.Report(Rules.ValueNotAllowed, node!.Span,
            $"'error' is the most that a measurement can be off, and {problem}.");
        return null;
    }

    private static ValueRange? InitialRange(Node? node, ExactRange? range, Scope scope)
    {
        if (scope.NumberOrRange(node)?.Values is not { } initial || range?.Values is not { } whole) return null;
        if (whole.Contains(initial.Low) && whole.Contains(initial.High)) return initial;
        scope.Reporter.Report(Rules.OutsideRange, node!.Span,
            $"The initial range {initial.Describe()} must lie inside the state's range {whole.Describe()}.");
        return null;
    }

    /// <summary>Null where both ends are infinite, and after an error.</summary>
    private static ValueRange? Limits(Node node, Scope scope)
    {
        if (scope.RangeEnds(node) is not { } ends) return null;
        if (ends.All(end => scope.Infinity(end) is null)) return scope.Range(node, mayBePoint: false)?.Values;
        if (ends.Select(end => scope.Infinity(end) ?? scope.Constant(end)?.Value).ToList() is not [{ } low, { } high])
            return null;

        var limits = new ValueRange(low, high);
        if (low < high) return double.IsInfinity(low) && double.IsInfinity(high) ? null : limits;
        scope.Reporter.Report(Rules.ValueNotAllowed, node.Span,
            $"The range {limits.Describe()} is empty: write the low end first.");
        return null;
    }

    private static List<(TextNode Key, Node? Value)> Named(IEnumerable<Entry> entries) =>
        [.. entries.Select(entry => (entry.Key, (Node?)entry.Value))];

    private static List<(TextNode Key, Node? Value)> InputNames(Node? node, Reporter reporter) => node switch
    {
        TextNode { IsBlank: false } name => [(name, null)],
        Sequence list =>
            [.. MatlabCells.Cells(list).SelectMany(item =>
                item is TextNode name ? [(name, null)] : Named(reporter.Entries(item, "an input's name")))],
        _ => Named(reporter.Entries(node, "the inputs' names")),
    };
}
