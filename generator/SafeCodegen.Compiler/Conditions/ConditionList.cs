using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Conditions;

/// <summary>Collects a design's conditions, and reports those that do not hold.</summary>
internal sealed class ConditionList(Spec spec, DiagnosticBag diagnostics)
{
    private readonly List<Condition> _all = [];

    public IReadOnlyList<Condition> All => _all;

    public static Verdict HoldsIf(bool holds, Verdict otherwise = Verdict.Fails) => holds ? Verdict.Holds : otherwise;

    /// <summary>Takes back one that holds, for a stricter test of the same thing.</summary>
    public void Remove(Condition condition) => _all.Remove(condition);

    /// <param name="span">What to change. Null for the <c>controller</c> section.</param>
    /// <param name="failure">The rule for a failure, where it has one of its own.</param>
    /// <param name="warnsIfUnknown">Treats doubt as failure.</param>
    /// <param name="note">The rule for a note, likewise.</param>
    public void Add(Condition condition, SourceSpan? span, Rule? failure = null, bool warnsIfUnknown = false, Rule? note = null)
    {
        _all.Add(condition.Verdict == Verdict.Holds ? condition with { Advice = null } : condition);
        var rule = condition.Verdict switch
        {
            Verdict.Holds => null,
            Verdict.Unknown when !warnsIfUnknown => null,
            Verdict.Note => note ?? Rules.ConditionNote,
            _ => failure ?? Rules.ConditionFails,
        };
        if (rule is not null)
            diagnostics.Report(rule, span ?? spec.Controller.Span, $"{condition.Finding} {condition.Advice}");
    }
}
