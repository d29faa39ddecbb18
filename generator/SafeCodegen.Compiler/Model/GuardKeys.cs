namespace SafeCodegen.Compiler.Model;

/// <summary>The keys that only the guard can honour. Each is given as it is written, with its place.</summary>
public static class GuardKeys
{
    /// <summary>All of them that the spec uses.</summary>
    public static IEnumerable<Located<string>> Of(Spec spec) =>
    [
        .. OfObserver(spec),
        .. spec.Inputs.Where(input => input.Slew is not null).Select(input => new Located<string>("slew", input.Span)),
        .. spec.Inputs.Where(input => input.GivenInitial is not null)
            .Select(input => new Located<string>("initial", input.Span)),
        .. spec.CoupledLimits.Select(limit => new Located<string>(limit.Name, limit.Span)),
        .. OfSensedValues(spec),
    ];

    /// <summary>Those that need the observer.</summary>
    public static IEnumerable<Located<string>> OfObserver(Spec spec)
    {
        if (spec.Timing.Delay.High > 0) yield return new("delay", spec.Timing.Span);
        if (spec.Timing.Jitter > 0) yield return new("jitter", spec.Timing.Span);
        foreach (var state in spec.States.Where(state => !state.IsMeasured))
            yield return new("measured: false", state.Span);
        foreach (var unknown in spec.Plant.Unknowns.Where(unknown => unknown.Drift > 0))
            yield return new("drift", unknown.Span);
        if (spec.Backup is { } backup) yield return new("backup", backup.Span);
        if (spec.Controller.Observer is { Value: true } observer) yield return new("observer: true", observer.Span);
    }

    /// <summary>The <c>error</c> and <c>drift</c> of parameters and columns.</summary>
    public static IEnumerable<Located<string>> OfSensedValues(Spec spec) =>
        spec.Parameters.Select(parameter => (parameter.Error, parameter.Drift, parameter.Span))
            .Concat(spec.Barriers.SelectMany(barrier =>
                (barrier.Table?.Columns ?? []).Select(column => (column.Error, column.Drift, barrier.Span))))
            .Where(value => value.Error > 0 || value.Drift > 0)
            .Select(value => new Located<string>(value.Error > 0 ? "error" : "drift", value.Span));
}
