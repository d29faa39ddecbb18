namespace SafeCodegen.Compiler.Diagnostics;

/// <summary>Collects what the stages find, so that one run reports all of it.</summary>
public sealed class DiagnosticBag
{
    private readonly List<Diagnostic> _found = [];

    public int ErrorCount { get; private set; }

    public bool HasErrors => ErrorCount > 0;

    public void Report(Rule rule, SourceSpan span, string message)
    {
        // A message quotes the user's text, which must not break the one-line format or drive a terminal.
        var oneLine = message.Select(letter => char.IsControl(letter) || letter is '\u2028' or '\u2029' ? ' ' : letter);
        _found.Add(new(rule, span, new string([.. oneLine])));
        if (rule.Severity == Severity.Error) ErrorCount++;
    }

    /// <summary>Turns every warning under one rule into a note under another.</summary>
    internal void Lower(Rule warning, Rule note)
    {
        for (var i = 0; i < _found.Count; i++)
        {
            if (_found[i].Rule == warning) _found[i] = _found[i] with { Rule = note };
        }
    }

    /// <summary>In file order, each once.</summary>
    public IReadOnlyList<Diagnostic> ToList() =>
        [.. _found.Distinct().OrderBy(found => found.Span.Line).ThenBy(found => found.Span.Column)];
}
