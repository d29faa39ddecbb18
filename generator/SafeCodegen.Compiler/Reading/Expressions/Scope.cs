using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>The spec's names. The built-in ones, <c>pi</c>, <c>t</c> and <c>error</c>, give way to the user's, but never in silence.</summary>
internal sealed class Scope(ExpressionGraph graph, Reporter reporter)
{
    public const string ConstantKind = "a constant";

    private readonly Dictionary<string, Declaration> _declared = [];
    private readonly HashSet<string> _labels = [];
    private long _work;

    public ExpressionGraph Graph => graph;

    public Reporter Reporter => reporter;

    public ExactZero Zero { get; } = new();

    public Symbol Time { get; } = graph.Symbol("t", SymbolRole.Time, 0);

    public Symbol Error { get; } = graph.Symbol("error", SymbolRole.Error, 0);

    public bool IsDeclared(string name) => _declared.ContainsKey(name);

    public bool IsSound(string name) => !_declared[name].Clashes;

    public Symbol Declare(Scalar name, SymbolRole role, int index)
    {
        var symbol = graph.Symbol(name.Text, role, index);
        if (Declare(name, Describe(role))) Define(name.Text, Meaning(symbol));
        return symbol;
    }

    /// <summary>An element of theta only labels a column of F, so a constant, a let or a column may have its name too.</summary>
    public void KeepAsLabel(string name)
    {
        if (IsSound(name)) _labels.Add(name);
    }

    /// <summary>Until it is defined, the name counts as broken: its uses fail with no error of their own.</summary>
    public bool Declare(Scalar name, string kind)
    {
        if (IsFree(name)) _declared[name.Text] = new(kind, name.Span.Line, null);
        else if (_declared.TryGetValue(name.Text, out var first)) _declared[name.Text] = first with { Clashes = true };
        else _declared[name.Text] = new(kind, name.Span.Line, null, Clashes: true);

        if (name.Text is "pi" or "π" && kind != ConstantKind)
            reporter.Report(Rules.PiRedefined, name.Span, $"'{name.Text}' now means {kind} everywhere in this spec, and not 3.14159…. Rename it.");
        return !_declared[name.Text].Clashes;
    }

    public void Define(string name, Written meaning) => _declared[name] = _declared[name] with { Meaning = meaning };

    public bool IsFree(Scalar name)
    {
        if (!Identifier.Check(name.Text, name.Span, reporter)) return false;
        var other = Functions.Names.Contains(name.Text) ? "a function" : IsTaken(name.Text, out var first) ? $"{first.Kind} (line {first.Line})" : null;
        if (other is not null) reporter.Report(Rules.NameClash, name.Span, $"'{name.Text}' is already the name of {other}. Choose another name.");
        return other is null;
    }

    /// <summary>Null after an error.</summary>
    public Written? Resolve(string name, SourceSpan span, Place place)
    {
        var builtIn = name == Time.Name ? Time : name == Error.Name ? Error : null;
        var column = place.Columns.FirstOrDefault(symbol => symbol.Name == name);
        _declared.TryGetValue(name, out var declared);
        if (builtIn is not null && place != Place.Let && place.Roles.Contains(builtIn.Role))
        {
            if (column is null && declared?.Meaning is not { Value.IsConstant: true }) return Meaning(builtIn);
            return Fail(Rules.NameClash, $"'{name}' could mean {Describe(builtIn.Role)} or your own '{name}' here. Rename yours.");
        }

        if (place == Place.ThetaSet && _labels.Contains(name) && !IsLabel(name, declared!))
            return Fail(Rules.NameClash, $"'{name}' could mean the element of theta or {declared!.Kind} here. Rename one.");
        if (column is not null) return Meaning(column);
        if (declared is { Clashes: true } or { Meaning: null }) return null;
        var meaning = declared?.Meaning ?? (builtIn == Time ? Meaning(Time) : name is "pi" or "Pi" or "PI" or "π" ? Meaning(graph.Pi) : null);
        if (meaning is null) return Fail(Rules.UnknownName, $"{Wording.Quote(name)} is not declared. {Advice(name, place)}");
        if (meaning.Mentions.FirstOrDefault(symbol => !place.Roles.Contains(symbol.Role)) is not { } barred) return meaning;
        var subject = barred.Name == name ? $"'{name}' is" : $"'{name}' depends on '{barred.Name}', which is";
        var isInPlant = barred.Role == SymbolRole.Parameter && place.Roles.Contains(SymbolRole.State);
        var advice = isInPlant ? " Parameters are for barriers. Declare it as an unknown with the same range; the guarantee then holds while it is constant." : "";
        return Fail(Rules.NameOutOfPlace, $"{subject} {Describe(barred.Role)}, but {place.Rule}.{advice}");

        Written? Fail(Rule rule, string message)
        {
            reporter.Report(rule, span, message);
            return null;
        }
    }

    /// <summary>Counts passes over what is built already, which the graph's own limit does not see.</summary>
    public void Spend(long work)
    {
        _work += work;
        if (_work > SpecLimits.Work) throw new LimitExceededException($"reading takes more than {SpecLimits.Work} steps");
    }

    /// <summary>Those of the expressions and of every let that they use.</summary>
    public IReadOnlyList<WrittenOperation> Operations(IEnumerable<Written> expressions)
    {
        const int stepsEach = 10;
        var byLet = Written.Operations(expressions).Select(operations => operations.ToList()).ToList();
        Spend(stepsEach * byLet.Sum(operations => 1L + operations.Count));
        return [.. byLet.SelectMany(operations => operations)];
    }

    private bool IsTaken(string name, out Declaration declared) => _declared.TryGetValue(name, out declared) && !IsLabel(name, declared);

    private bool IsLabel(string name, Declaration declared) => _labels.Contains(name) && declared.Kind == Describe(SymbolRole.Unknown);

    private static Written Meaning(Expr value)
    {
        var details = new Written.Details();
        if (value is Symbol symbol) details.Mentions.Add(symbol);
        return new(value, SourceSpan.FileStart, details);
    }

    private static string Describe(SymbolRole role) => role switch
    {
        SymbolRole.State => "a state",
        SymbolRole.Input => "an input",
        SymbolRole.Parameter => "a parameter",
        SymbolRole.Column => "a column",
        SymbolRole.Unknown => "an unknown",
        SymbolRole.Time => "the scenario's time",
        _ => "the size of the model error",
    };

    private string Advice(string name, Place place)
    {
        if (name == "e" && place != Place.Window) return "For Euler's number write exp(1).";
        if (name.ToUpperInvariant() is "INF" or "INFINITY" or "NAN") return "Every number must be finite.";
        var usable = _declared.Where(pair => pair.Value.Meaning?.Mentions.All(symbol => place.Roles.Contains(symbol.Role)) ?? true).Select(pair => pair.Key);
        var builtIn = new[] { Time, Error }.Where(symbol => place.Roles.Contains(symbol.Role));
        return Wording.Nearest(name, place.Columns.Concat(builtIn).Select(symbol => symbol.Name).Concat(usable)) is { } nearest ? $"Did you mean '{nearest}'?"
            : place == Place.Let ? "Declare it under 'constants' or 'let'."
            : $"Declare it under 'constants'; {place.Rule}.";
    }

    private sealed record Declaration(string Kind, int Line, Written? Meaning, bool Clashes = false);
}
