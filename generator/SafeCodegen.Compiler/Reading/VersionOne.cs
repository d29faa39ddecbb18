using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>
/// Says in the model what version 1 of the format implies. Its scenario shapes its controller, and it has two sets of
/// defaults, chosen by the keys that a spec uses.
/// </summary>
internal static class VersionOne
{
    private const string Remedy = "'safecodegen upgrade' rewrites it as version 2, with the same inputs.";

    /// <param name="span">Where the version is written, or would be.</param>
    public static Spec Translate(Spec spec, SourceSpan span)
    {
        var (controller, scenario) = (spec.Controller, spec.Scenario);
        var (predatesGuard, hasNominal) = (HasOnlyKeysOlderThanGuard(spec), scenario?.Nominal is not null);
        var implied = new ImpliedChoices
        {
            // Such a spec may run on noisy sensors with no error declared, and its project may treat warnings as
            // errors.
            GuardIsOptional = predatesGuard && !hasNominal,
            NoteOnDefaultMethod = predatesGuard ? new(Note(hasNominal), span) : null,

            // A claimed κ was a claim about the chains with alpha 1.
            KeepsUnitAlphas = controller.Kappa is not null,
            SearchStart = scenario?.Start.Value,
        };
        return spec with
        {
            Controller = controller with { Outputs = controller.Outputs ?? Tracked(scenario), Implied = implied },
        };
    }

    private static string Note(bool hasNominal) => hasNominal
        ? "This spec is version 1, where the scenario's 'nominal' decides the controller: without it the defaults of "
            + $"alpha and delta would change, and contradictions would not be reported. {Remedy}"
        : "This spec is version 1 and uses no key that asks for the guard, so contradictions are not reported, and "
            + $"adding 'error' or 'nominal' would change the defaults of alpha and delta. {Remedy}";

    private static Located<IReadOnlyList<NamedExpression>>? Tracked(ScenarioSpec? scenario) =>
        scenario?.Track is { Value.Count: > 0 } track
            ? new([.. track.Value.Select(path => new NamedExpression(path.Name, path.Output))], track.Span)
            : null;

    private static bool HasOnlyKeysOlderThanGuard(Spec spec) =>
        spec.Controller is { Guard: null, Combine: null }
        && spec.Plant is { IsListed: false, Disturbances.Count: 0 }
        && spec.States.All(state => state is { Error: null, ClassK: null })
        && spec.Inputs.All(input => input.Limits is null or { IsBounded: true })
        && spec.Barriers.All(barrier => barrier.ClassK is null);
}
