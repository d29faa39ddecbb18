using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>The reader's way to the diagnostics, which keeps their number in bounds.</summary>
internal sealed class Reporter(DiagnosticBag bag, CancellationToken cancellation)
{
    private readonly HashSet<string> _limitsPassed = [];

    public int ErrorCount => bag.ErrorCount;

    /// <summary>
    /// Called for every line, value and expression, so that an editor never waits for a spec that has changed.
    /// </summary>
    public void ThrowIfCancelled() => cancellation.ThrowIfCancellationRequested();

    public void Report(Rule rule, SourceSpan span, string message)
    {
        if (bag.ErrorCount >= SpecLimits.Errors)
            throw Stop(span, $"there are more than {SpecLimits.Errors} errors, and the rest are not shown");
        bag.Report(rule, span, message);
    }

    /// <summary>Reports each limit once: what follows the first place usually fails for the same cause.</summary>
    public void Limit(SourceSpan span, string limit)
    {
        if (_limitsPassed.Add(limit)) bag.Report(Rules.LimitExceeded, span, $"This is past a limit: {limit}.");
    }

    /// <summary>Reports a limit after which reading cannot go on, and gives the exception to throw.</summary>
    public ReadingStoppedException Stop(SourceSpan span, string limit)
    {
        Limit(span, limit);
        return new();
    }

    public void CheckCount(int count, int most, string what, SourceSpan span)
    {
        if (count > most) throw Stop(span, $"there are {count} {what}, and at most {most} are allowed");
    }
}

/// <summary>Ends reading. The cause is reported already.</summary>
internal sealed class ReadingStoppedException : Exception;
