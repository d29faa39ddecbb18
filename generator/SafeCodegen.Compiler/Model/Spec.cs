using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Model;

/// <summary>A spec as read: names resolved, dimensions checked, constants and <c>let</c>s substituted.</summary>
/// <param name="Namespace">Null for the project's root namespace.</param>
/// <param name="Lets">Kept only so that emitted locals can carry the user's names.</param>
/// <param name="Barriers">
/// Without those that the state ranges add. <c>low &lt;= a &lt;= high</c> gives two: NAME.min and NAME.max.
/// </param>
public record Spec(
    ExpressionGraph Graph,
    string Name,
    string? Namespace,
    Located<double> SampleTime,
    IReadOnlyList<StateSpec> States,
    IReadOnlyList<InputSpec> Inputs,
    PlantSpec Plant,
    IReadOnlyList<ParameterSpec> Parameters,
    IReadOnlyList<NamedExpression> Lets,
    IReadOnlyList<BarrierSpec> Barriers,
    ControllerSpec Controller,
    ScenarioSpec? Scenario,
    EmitSpec Emit)
{
    /// <summary>Where the value of <c>name</c> stands.</summary>
    public SourceSpan NameSpan { get; init; } = SourceSpan.FileStart;

    public LoopTiming Timing { get; init; } = LoopTiming.Ideal;

    /// <summary>The longest from a measurement until the input that answers it has stopped acting.</summary>
    internal double ActingTime => SampleTime.Value + Timing.Jitter + Timing.Delay.High;

    /// <summary>
    /// The default chains that were fitted to the brakes and sensors, by the span of their barrier or state. Each has
    /// the curve that takes the place of α·h, if any.
    /// </summary>
    public IReadOnlyDictionary<SourceSpan, BrakingCurve?> Fitted { get; init; } = new Dictionary<SourceSpan, BrakingCurve?>();

    /// <summary>T: the longest time for which one input can act.</summary>
    public double LongestHold => SampleTime.Value + Timing.Jitter + Timing.Delay.Width;

    public BackupSpec? Backup { get; init; }

    /// <summary>The barriers of inputs alone, which are not among <see cref="Barriers"/>.</summary>
    public IReadOnlyList<CoupledLimit> CoupledLimits { get; init; } = [];

    /// <summary>Whether the spec asks for the observer, or has a key that needs it.</summary>
    public bool UsesObserver => GuardKeys.OfObserver(this).Any();

    /// <summary>Null for a plant that the spec writes out.</summary>
    public RobotSpec? Robot { get; init; }

    internal bool HasInputLimits => Inputs.Any(input => input.Limits is not null);

    /// <summary>
    /// A symbol at this state and table row, with parameters as written, guesses and middle disturbances.
    /// </summary>
    internal double ValueAsWritten(Symbol symbol, IReadOnlyList<double> state, IReadOnlyList<double> row) =>
        symbol.Role switch
        {
            SymbolRole.State => state[symbol.Index],
            SymbolRole.Column => row[symbol.Index],
            SymbolRole.Unknown => Plant.Unknowns[symbol.Index].Guess,
            SymbolRole.Disturbance => Plant.Disturbances[symbol.Index].Range.Middle,
            _ => Parameters[symbol.Index].Value,
        };

    internal BrakingCurve? CurveOf(SourceSpan owner) => Fitted.TryGetValue(owner, out var curve) ? curve : null;

    /// <summary>The range of a symbol of the plant, or of a barrier with this table.</summary>
    internal ValueRange RangeOf(Symbol symbol, BarrierTable? table = null) => symbol.Role switch
    {
        SymbolRole.State => States[symbol.Index].Range,
        SymbolRole.Input => Inputs[symbol.Index].Limits ?? new(double.NegativeInfinity, double.PositiveInfinity),
        SymbolRole.Parameter => Parameters[symbol.Index].Range,
        SymbolRole.Unknown => Plant.Unknowns[symbol.Index].Range,
        SymbolRole.Disturbance => Plant.Disturbances[symbol.Index].Range,
        _ => table!.Columns[symbol.Index].Range,
    };

    /// <summary>The most that a symbol changes a second, beyond its rate. 0 for one that has no <c>drift</c>.</summary>
    internal double DriftOf(Symbol symbol, BarrierTable? table) => symbol.Role switch
    {
        SymbolRole.Unknown => Plant.Unknowns[symbol.Index].Drift,
        SymbolRole.Parameter => Parameters[symbol.Index].Drift,
        SymbolRole.Column => table!.Columns[symbol.Index].Drift,
        _ => 0,
    };

    /// <summary>The time derivative of each parameter that has one, and of each such column of a table.</summary>
    internal Dictionary<Symbol, Expr> RatesWith(BarrierTable? table) =>
        Parameters.Select(parameter => (parameter.Symbol, parameter.Rate))
            .Concat((table?.Columns ?? []).Select(column => (column.Symbol, column.Rate)))
            .Where(moving => moving.Rate is not null)
            .ToDictionary(moving => moving.Symbol, moving => (Expr)moving.Rate!);
}

public sealed record Located<T>(T Value, SourceSpan Span);

public sealed record NamedExpression(string Name, Expr Value);

/// <param name="Low">A constant, as <paramref name="High"/> and <paramref name="Scale"/> are.</param>
/// <param name="Alpha">Constants: one for every link, or r − 1 of them.</param>
public sealed record StateSpec(
    Symbol Symbol,
    Expr Low,
    Expr High,
    bool Enforce,
    Located<IReadOnlyList<Expr>> Alpha,
    Expr Scale,
    SourceSpan Span)
{
    public string Name => Symbol.Name;

    public ValueRange Range => new(Low.Value, High.Value);

    /// <inheritdoc cref="BarrierSpec.AlphaIsGiven"/>
    public bool AlphaIsGiven { get; init; }

    /// <inheritdoc cref="BarrierSpec.ClassK"/>
    public Located<IReadOnlyList<ClassKSpec>>? ClassK { get; init; }

    /// <summary>ε: the most that its measurement can be off. Null where the spec does not say.</summary>
    public Located<double>? Error { get; init; }

    /// <summary>False where the observer must find it.</summary>
    public bool IsMeasured { get; init; } = true;

    /// <summary>Where a state that is not measured starts: inside its range, and by default all of it.</summary>
    public ValueRange Initial => GivenInitial ?? Range;

    public ValueRange? GivenInitial { get; init; }
}

/// <param name="Limits">One of the two may be infinite. Null where both are.</param>
public sealed record InputSpec(Symbol Symbol, ValueRange? Limits, SourceSpan Span)
{
    public string Name => Symbol.Name;

    /// <summary>The most that it may change a second. Null where it may jump.</summary>
    public double? Slew { get; init; }

    /// <summary>What acts before the first input.</summary>
    public double Initial => GivenInitial ?? Nearest(0);

    public double? GivenInitial { get; init; }

    /// <summary>The nearest value within the limits.</summary>
    public double Nearest(double value) => Limits is { } limits ? Math.Min(Math.Max(value, limits.Low), limits.High) : value;
}

/// <param name="Rate">Its time derivative, another parameter.</param>
public sealed record ParameterSpec(Symbol Symbol, double Value, ValueRange Range, Symbol? Rate, SourceSpan Span)
{
    public string Name => Symbol.Name;

    /// <summary>The most that the value which the app sets can be off.</summary>
    public double Error { get; init; }

    /// <summary>The most that it changes a second, beyond its rate.</summary>
    public double Drift { get; init; }
}

/// <summary>What <c>emit</c> asks for beside the controller. Each is the place that asks, or null.</summary>
public sealed record EmitSpec(SourceSpan? Fleet, SourceSpan? Native);
