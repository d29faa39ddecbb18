using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Robot;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Check;

/// <summary>
/// The design for people: what is guaranteed, what needs attention, what holds, and last what was derived.
/// </summary>
internal sealed class CheckReport(ControllerDesign design, IReadOnlyList<Diagnostic> diagnostics, Terminal terminal)
{
    private readonly List<Condition> _conditions = [.. design.Conditions.Where(condition => !condition.IsMoot)];
    private readonly GuaranteeWords _guarantee = new(design);

    public void Write()
    {
        var (spec, choice) = (design.Spec, design.Choice);
        terminal.Paragraph($"{spec.Name}: {_guarantee.Headline}");
        terminal.Facts(
        [
            ("Method", spec.Backup is null
                ? MethodNames.Long(Word(choice.Method), choice.UsesSmid, design.IsGuarded)
                : MethodNames.Backup),
            ("Size", $"{Count(spec.States.Count, "state")}, {Count(spec.Inputs.Count, "input")}, "
                + $"sampled every {Given(spec.SampleTime.Value)} s"),
            .. _guarantee.Facts(),
        ]);

        var attention = NeedsAttention().ToList();
        if (attention.Count == 0) terminal.Out.WriteLine($"{terminal.Out.NewLine}Nothing needs attention.");
        Section("Needs attention", attention);
        Section("Conditions that hold",
            _conditions.Where(each => each.Verdict == Verdict.Holds).Select(each => ("holds", Title(each))));
        Section("Notes", Notes());

        if (design.Law is RobotDesign law && new RobotFacts(law) is var robot)
        {
            Section("Joints, as the filter keeps them", robot.Joints());
            Section("Pairs that are watched", robot.Watched());
            Section("Pairs that are left out", robot.LeftOut());
        }

        var facts = new DesignFacts(design);
        Section("Room (estimates)", facts.Room());
        Section(facts.PlantTitle, facts.Plant());
        Section(spec.Backup is null ? "Barriers, and the links of their chains" : "Barriers", facts.Barriers());
        Section("Tracking", facts.Tracking());
        Section(DesignSettings.Title, DesignSettings.Of(design));
        Section("Bounds", facts.Bounds());
    }

    private static string Title(Condition condition) =>
        condition.Title
        + condition.Basis switch { Basis.Searched => " (by search)", Basis.Estimated => " (rule of thumb)", _ => "" };

    private static string InFull(Condition condition) =>
        $"{Title(condition)}\n{condition.Finding}{(condition.Advice is null ? "" : $"\nRemedy: {condition.Advice}")}";

    private bool IsUrgentNote(Condition condition) =>
        condition.Verdict == Verdict.Note && (condition.NeedsAttention || condition == _guarantee.ForAllTime);

    private IEnumerable<(string, string)> NeedsAttention() =>
    [
        .. _conditions.Where(each => each.Verdict == Verdict.Fails).Select(each => ("FAILS", InFull(each))),
        .. OtherDiagnostics(Severity.Warning),
        .. _conditions.Where(IsUrgentNote).Select(each => ("fails", InFull(each))),
        .. _conditions.Where(each => each.Verdict == Verdict.Unknown).Select(each => ("undecided", InFull(each))),
    ];

    private IEnumerable<(string, string)> Notes() =>
    [
        .. _conditions.Where(each => each.Verdict == Verdict.Note && !IsUrgentNote(each))
            .Select(each => ("note", InFull(each))),
        .. OtherDiagnostics(Severity.Note),
    ];

    /// <summary>Those that do not repeat a condition.</summary>
    private IEnumerable<(string, string)> OtherDiagnostics(Severity severity) => diagnostics
        .Where(found => found.Rule.Severity == severity)
        .Where(found => !_conditions.Exists(each => found.Message.StartsWith(each.Finding, StringComparison.Ordinal)))
        .Select(found => ($"line {Whole(found.Span.Line)}", found.Message));

    private void Section(string title, IEnumerable<(string Label, string Text)> facts)
    {
        var all = facts.ToList();
        if (all.Count == 0) return;
        terminal.Out.WriteLine();
        terminal.Out.WriteLine(title);
        terminal.Facts(all);
    }
}
