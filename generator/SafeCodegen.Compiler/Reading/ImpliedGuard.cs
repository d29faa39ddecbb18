using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Turns the guard on for a spec that uses one of the <see cref="GuardKeys"/>.</summary>
internal static class ImpliedGuard
{
    public static Spec Apply(Spec spec, Reporter reporter)
    {
        var controller = spec.Controller;
        if (controller.Observer is { Value: false } observer && GuardKeys.OfObserver(spec).FirstOrDefault() is { } need)
            Refuse(observer.Span, need, "observer");
        if (GuardKeys.Of(spec).FirstOrDefault() is not { } key) return spec;

        if (controller.Guard is { Value: false } guard) Refuse(guard.Span, key, "guard");
        return spec with { Controller = controller with { Guard = new(true, controller.Guard?.Span ?? key.Span) } };

        void Refuse(SourceSpan span, Located<string> cause, string part) =>
            reporter.Report(Rules.ConflictingKeys, span,
                $"'{part}: false' cannot stand beside '{cause.Value}' (line {cause.Span.Line}), "
                + $"which only the {part} allows for. Remove one of them.");
    }
}
