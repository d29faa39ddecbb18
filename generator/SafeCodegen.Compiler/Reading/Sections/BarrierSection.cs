using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads <c>barriers</c>, and drops those that have an error.</summary>
internal sealed class BarrierSection(
    Scope scope,
    IReadOnlyList<StateSpec> states,
    IReadOnlyList<InputSpec> inputs,
    IReadOnlyList<ParameterSpec> parameters,
    bool hasBackup)
{
    private readonly List<CoupledLimit> _limits = [];
    private readonly List<BarrierSpec> _barriers = [];
    private readonly Dictionary<string, BarrierTable?> _tables = [];

    public IReadOnlyList<BarrierSpec> Barriers => _barriers;

    public IReadOnlyList<CoupledLimit> CoupledLimits => _limits;

    /// <summary>By barrier name. A table that has an error is null.</summary>
    public IReadOnlyDictionary<string, BarrierTable?> Tables => _tables;

    public BarrierSection Read(Fields spec)
    {
        var node = spec["barriers"];
        var entries = scope.Reporter.Entries(node, "'name: {keep: a >= b}' for each barrier");
        scope.Reporter.CheckCount(entries.Count, SpecLimits.Barriers, "barriers", node?.Span ?? spec.Span);
        if (node is null or { IsEmpty: true } && !states.Any(state => state.Enforce) && spec["robot"] is null)
            spec.Missing("something to keep safe: add 'barriers', or enforce the range of a state");
        foreach (var entry in entries) Read(entry);
        return this;
    }

    private void Read(Entry entry)
    {
        var reporter = scope.Reporter;
        var isNamed = Identifier.Check(entry.Name, entry.Key.Span, reporter);
        var isShort = entry.Value is TextNode { IsBlank: false };
        var fields = new Fields(isShort ? null : entry.Value, KeySet.Barrier, reporter);
        if ((isShort ? entry.Value : fields["keep"]) is TextNode condition && fields["each"] is null
            && scope.MentionsOnlyInputs(condition))
        {
            ReadLimit(entry.Key, condition, fields);
            return;
        }

        var alpha = scope.Alpha(fields["alpha"], entry.Key.Span);
        var classK = ClassKSection.Read(fields, scope);
        var site = Site.Barrier;
        BarrierTable? table = null;
        if (fields["each"] is { } each)
        {
            var section = new TableSection(each, scope);
            _tables[entry.Name] = table = section.Read(entry.Name, fields["columns"], parameters);
            if (section.Columns.Count == 0) return;
            site = site with { Columns = section.Columns };
        }
        else if (fields["columns"] is not null)
        {
            fields.Missing("'each' beside 'columns', with a row of numbers for each barrier");
            return;
        }

        var keep = reporter.Text(isShort ? entry.Value : fields.Required("keep", "x <= 1"), "a condition such as 'x <= 1'");
        var sides = keep is null ? null : ExpressionParser.Inequality(keep, scope, site);
        var (normalize, divisor) = Normalize(fields["normalize"], site);
        var unless = Unless(fields, site);
        if (sides is null || !isNamed || (table is null && fields["each"] is not null)) return;
        if (sides.Count == 3 && !IsSoundBand(entry.Key, sides)) return;

        for (var i = 0; i + 1 < sides.Count; i++)
        {
            var name = SideName(entry.Name, i, sides);
            var operations = scope.Operations(new[] { sides[i], sides[i + 1], divisor, unless }.OfType<Written>());
            var located = divisor is null ? null : new Located<Expr>(divisor.Value, divisor.Span);
            var margin = sides[i + 1].Value - sides[i].Value;
            _barriers.Add(new(name, margin, alpha, normalize, located, table, operations, keep!.Span)
            {
                AlphaIsGiven = fields["alpha"] is not null,
                ClassK = classK,
                Unless = unless?.Value,
            });
        }
    }

    private static string SideName(string name, int side, IReadOnlyList<Written> sides) =>
        sides.Count == 2 ? name : name + (side == 0 ? ".min" : ".max");

    private void ReadLimit(TextNode name, TextNode keep, Fields fields)
    {
        foreach (var key in KeySet.Barrier.Keys.Where(key => key != "keep"))
            fields.Refuse(key, $"A barrier of inputs alone is a limit, which every input keeps. It takes no '{key}'.");
        if (ExpressionParser.Inequality(keep, scope, Site.CoupledLimit) is not { } sides) return;
        if (sides.Count == 3 && !IsSoundBand(name, sides)) return;

        var forms = new CoupledLimitForms(scope, inputs);
        for (var i = 0; i + 1 < sides.Count; i++)
            _limits.AddRange(forms.Of(SideName(name.Text, i, sides), sides[i + 1].Value - sides[i].Value, keep.Span));
        if (_limits.Count > SpecLimits.CoupledLimits)
            throw scope.Reporter.Stop(keep.Span, $"more than {SpecLimits.CoupledLimits} limits couple the inputs");
    }

    private Written? Unless(Fields fields, Site site)
    {
        if (!hasBackup)
        {
            fields.Refuse("unless", "'unless' needs 'backup': only a plan that looks ahead can make one condition "
                + "hold before the other fails. Add a 'backup' law, or remove 'unless'.");
            return null;
        }

        if (scope.Reporter.Text(fields["unless"], "a condition such as 'abs(v) <= 0.1'") is not { } text) return null;
        var unless = ExpressionParser.Condition(text, scope, site);
        if (unless is not { Value.IsConstant: true }) return unless;
        scope.Reporter.Report(Rules.ValueNotAllowed, text.Span,
            "This condition is the same at every state. Write one of the states, such as 'abs(v) <= 0.1'.");
        return null;
    }

    private bool IsSoundBand(TextNode name, IReadOnlyList<Written> sides)
    {
        var isEmpty = sides[2].Value - sides[0].Value is { IsConstant: true, Value: <= 0 };
        var clashes = states.Any(state => state.Enforce && state.Name == name.Text);
        if (isEmpty)
        {
            scope.Reporter.Report(Rules.ValueNotAllowed, sides[0].Span,
                "This band leaves no room: its low end must be below its high end.");
        }

        if (clashes)
        {
            scope.Reporter.Report(Rules.NameClash, name.Span,
                $"'{name.Text}.min' and '{name.Text}.max' name that state's range. Rename the barrier.");
        }

        return !isEmpty && !clashes;
    }

    private (Normalization, Written?) Normalize(Node? node, Site site)
    {
        if (node is null) return (Normalization.Auto, null);
        if (node.Is("auto") || node.Is("none"))
        {
            if (scope.IsDeclared(((TextNode)node).Text))
            {
                scope.Reporter.Report(Rules.NameClash, node.Span,
                    "This could be the setting or your own name. Rename yours.");
            }

            return (node.Is("auto") ? Normalization.Auto : Normalization.None, null);
        }

        if (node is TextNode word && Identifier.IsValid(word.Text) && !scope.IsDeclared(word.Text) && word.Text != "pi"
            && site.Columns.All(column => column.Name != word.Text))
        {
            scope.Reporter.Report(Rules.UnknownName, node.Span,
                $"'{word.Text}' is not declared. 'normalize' takes auto, none or a positive divisor.");
            return (Normalization.Auto, null);
        }

        var divisor = scope.Expression(node, site);
        if (divisor?.Value is not { IsConstant: true, Value: <= 0 })
            return (divisor is null ? Normalization.Auto : Normalization.Divisor, divisor);
        scope.Reporter.Report(Rules.ValueNotAllowed, node.Span,
            "The divisor must be positive, or the safe and the unsafe side would swap.");
        return (Normalization.Auto, null);
    }
}
