using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>
/// The spec's names. The built-in ones, <c>pi</c>, <c>t</c> and <c>error</c>, give way to the user's, but never in
/// silence.
/// </summary>
internal sealed class Scope(ExpressionGraph graph, Reporter reporter)
{
    public const string ConstantKind = "a constant";
    public const string LetKind = "a let";

    private readonly Dictionary<string, Declaration> _declared = [];
    private readonly HashSet<string> _labels = [];
    private readonly Dictionary<string, (Symbol State, Lazy<Expr> Value)> _positions = [];
    private long _work;

    public ExpressionGraph Graph => graph;

    public Reporter Reporter => reporter;

    public ExactZero Zero { get; } = new();

    public Symbol Time { get; } = graph.Symbol("t", SymbolRole.Time, 0);

    public Symbol Error { get; } = graph.Symbol("error", SymbolRole.Error, 0);

    public IEnumerable<string> LetNames =>
        _declared.Where(pair => pair.Value.Kind == LetKind).Select(pair => pair.Key).Concat(_positions.Keys);

    public bool IsDeclared(string name) => _declared.ContainsKey(name);

    public bool IsSound(string name) => !_declared[name].Clashes;

    /// <summary>Whether the text names an input, directly or through a let, and nothing else that varies.</summary>
    public bool MentionsOnlyInputs(TextNode text) =>
        Lexer.Tokens(text.Text)
            .SelectMany(token => _declared.TryGetValue(token.Text, out var name) ? name.Meaning?.Mentions ?? [] : [])
            .Select(symbol => symbol.Role).Distinct().ToList() is [SymbolRole.Input];

    public Symbol Declare(TextNode name, SymbolRole role, int index)
    {
        var symbol = graph.Symbol(name.Text, role, index);
        if (Declare(name, Describe(role))) Define(name.Text, Meaning(symbol));
        return symbol;
    }

    /// <summary>
    /// An element of theta only labels a column of F, so a constant, a let or a column may have its name too.
    /// </summary>
    public void KeepAsLabel(string name)
    {
        if (IsSound(name)) _labels.Add(name);
    }

    /// <summary>Until it is defined, the name counts as broken: its uses fail with no error of their own.</summary>
    public bool Declare(TextNode name, string kind)
    {
        if (IsFree(name)) _declared[name.Text] = new(kind, name.Span.Line, null);
        else if (_declared.TryGetValue(name.Text, out var first)) _declared[name.Text] = first with { Clashes = true };
        else _declared[name.Text] = new(kind, name.Span.Line, null, Clashes: true);

        if (name.Text is "pi" or "π" && kind != ConstantKind)
        {
            reporter.Report(Rules.PiRedefined, name.Span,
                $"'{name.Text}' now means {kind} everywhere in this spec, and not 3.14159…. Rename it.");
        }

        return !_declared[name.Text].Clashes;
    }

    /// <summary>A link's coordinate. It counts as a let of states, and is worked out when it is first used.</summary>
    public void DeclareOfStates(string name, Symbol anyState, Func<Expr> value) => _positions[name] = (anyState, new(value));

    public void Define(string name, Written meaning) => _declared[name] = _declared[name] with { Meaning = meaning };

    public bool IsFree(TextNode name)
    {
        if (!Identifier.Check(name.Text, name.Span, reporter)) return false;
        var other = Functions.Names.Contains(name.Text)
            ? "a function"
            : IsTaken(name.Text, out var first) ? $"{first.Kind} (line {first.Line})" : null;
        if (other is not null)
        {
            reporter.Report(Rules.NameClash, name.Span,
                $"'{name.Text}' is already the name of {other}. Choose another name.");
        }

        return other is null;
    }

    /// <summary>Null after an error.</summary>
    public Written? Resolve(string name, SourceSpan span, Site site)
    {
        var builtIn = name == Time.Name ? Time : name == Error.Name ? Error : null;
        var column = site.Columns.FirstOrDefault(symbol => symbol.Name == name);
        _declared.TryGetValue(name, out var declared);
        if (_positions.TryGetValue(name, out var position))
        {
            // A constant may lock a joint, so the value must not be asked for while the constants are read.
            var value = site.Roles.Contains(SymbolRole.State) ? position.Value.Value : position.State;
            declared = new(LetKind, 0, new(value, SourceSpan.FileStart, new() { Mentions = { position.State } }));
        }

        if (builtIn is not null && site != Site.Let && site.Roles.Contains(builtIn.Role))
        {
            var couldBeOwn = declared?.Meaning is { } own
                && (own.Value.IsConstant || own.Mentions.All(symbol => site.Roles.Contains(symbol.Role)));
            if (column is null && !couldBeOwn) return Meaning(builtIn);
            return Fail(Rules.NameClash,
                $"'{name}' could mean {Describe(builtIn.Role)} or your own '{name}' here. Rename yours.");
        }

        if (site == Site.ThetaSet && _labels.Contains(name) && !IsLabel(name, declared!))
            return Fail(Rules.NameClash, $"'{name}' could mean the element of theta or {declared!.Kind} here. Rename one.");
        if (column is not null) return Meaning(column);
        if (declared is { Clashes: true } or { Meaning: null }) return null;
        var meaning = declared?.Meaning
            ?? (builtIn == Time ? Meaning(Time) : name is "pi" or "Pi" or "PI" or "π" ? Meaning(graph.Pi) : null);
        if (meaning is null)
            return Fail(Rules.UnknownName, $"{Wording.Quote(name)} is not declared. {Advice(name, site)}");
        var foreign = meaning.Mentions.FirstOrDefault(symbol => !site.Roles.Contains(symbol.Role));
        if (foreign is not { } barred) return meaning;
        var subject = barred.Name == name ? $"'{name}' is" : $"'{name}' depends on '{barred.Name}', which is";
        var message = $"{subject} {Describe(barred.Role)}, but {site.Rule}. {Remedy(barred.Role, site)}";
        return Fail(Rules.NameOutOfPlace, message.TrimEnd());

        Written? Fail(Rule rule, string message)
        {
            reporter.Report(rule, span, message);
            return null;
        }
    }

    /// <summary>A state's name with primes. Null after an error.</summary>
    public Written? ResolveDerivative(string name, int order, SourceSpan span, Site site)
    {
        if (Resolve(name, span, Site.Let) is not { } meaning) return null;
        var written = name + new string('\'', order);
        var problem = meaning.Value switch
        {
            Symbol { Role: SymbolRole.State } when site.Roles.Contains(SymbolRole.Derivative) => null,
            Symbol { Role: SymbolRole.State } =>
                $"{written} is a derivative, but {site.Rule}. {Remedy(SymbolRole.Derivative, site)}",
            Symbol { Role: SymbolRole.Parameter } =>
                $"'{name}' is a parameter. For its derivative, give it a 'rate' and use that name.",
            Symbol { Role: SymbolRole.Input } =>
                $"'{name}' is an input. To use {written}, make '{name}' a state and its rate the input.",
            _ => $"Only a state can have a prime, and '{name}' is not one. Write the derivative out.",
        };
        if (problem is null)
        {
            var state = (Symbol)meaning.Value;
            return Meaning(graph.Symbol(state.Name + new string('\'', order), SymbolRole.Derivative, state.Index));
        }

        reporter.Report(Rules.NameOutOfPlace, span, problem.TrimEnd());
        return null;
    }

    /// <summary>Counts passes over what is built already, which the graph's own limit does not see.</summary>
    public void Spend(long work)
    {
        reporter.ThrowIfCancelled();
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

    private bool IsTaken(string name, out Declaration declared) =>
        _declared.TryGetValue(name, out declared) && !IsLabel(name, declared);

    private bool IsLabel(string name, Declaration declared) =>
        _labels.Contains(name) && declared.Kind == Describe(SymbolRole.Unknown);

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
        SymbolRole.Disturbance => "a disturbance",
        SymbolRole.Derivative => "a derivative",
        SymbolRole.Time => "the scenario's time",
        _ => "the size of the model error",
    };

    /// <summary>What to write in place of a name of this kind, where there is a usual answer.</summary>
    private static string Remedy(SymbolRole barred, Site site) => barred switch
    {
        SymbolRole.Derivative when site == Site.Equation =>
            "Write 'dynamics' as a list of equations, such as - x' = v.",
        SymbolRole.Parameter when site == Site.Regressor => "Write the plant as equations under 'dynamics'.",
        SymbolRole.Time when site.Roles.Contains(SymbolRole.Disturbance) =>
            "Declare a disturbance or a parameter, and give its path in the scenario.",
        SymbolRole.Unknown when site == Site.Nominal => "A controller does not know it: write a number.",
        SymbolRole.Unknown or SymbolRole.Disturbance when site.IsBarrier =>
            "Write one that is safe for its whole range; often its worst value does that.",
        SymbolRole.Input when site.IsBarrier =>
            "Write a limit of inputs and constants alone; or make the input a state, with its rate as the input.",
        _ => "",
    };

    private string Advice(string name, Site site)
    {
        if (name == "e" && site != Site.Window) return "For Euler's number write exp(1).";
        if (name.ToUpperInvariant() is "INF" or "INFINITY" or "NAN") return "Every number must be finite.";
        var usable = _declared
            .Where(pair => pair.Value.Meaning?.Mentions.All(symbol => site.Roles.Contains(symbol.Role)) ?? true)
            .Select(pair => pair.Key);
        var builtIn = new[] { Time, Error }.Where(symbol => site.Roles.Contains(symbol.Role));
        var choices = site.Columns.Concat(builtIn).Select(symbol => symbol.Name).Concat(usable).Concat(_positions.Keys);
        return Wording.DidYouMean(name, choices) ?? (site == Site.Let
            ? "Declare it under 'constants' or 'let'."
            : $"Declare it under 'constants'; {site.Rule}.");
    }

    private sealed record Declaration(string Kind, int Line, Written? Meaning, bool Clashes = false);
}
