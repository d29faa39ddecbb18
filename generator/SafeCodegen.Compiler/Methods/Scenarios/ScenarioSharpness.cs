using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Methods.Scenarios.ScenarioWorld;

namespace SafeCodegen.Compiler.Methods.Scenarios;

/// <summary>
/// The enclosures that control the integrator's steps. A narrow force needs an operation that switches or bends
/// sharply, which shows in the enclosure of its operand. That is cheaper than enclosing f, and not hidden by its slack.
/// </summary>
internal sealed class ScenarioSharpness
{
    // Over this width of its argument, a sine, an exponential or a tanh is as plain as a low power.
    private const double GentleWidth = 1;

    // Beyond this, a tanh is level, and an exponential is nothing or shows in what divides by it.
    private const double Saturation = 60;

    // From this power on, a factor such as cos(x)^n is a narrow peak.
    private const int SharpPower = 8;

    private static readonly Variable UnknownBounds = Variable.Parameter("unknowns", DataType.Array(Scalar.Interval));
    private static readonly Variable[] Arguments = [Times, Box, Input, UnknownBounds, Disturbances];

    private readonly Spec _spec;
    private readonly ScenarioWorld _world;
    private readonly HashSet<Expr> _moving = [], _sharp = [];
    private readonly List<(Expr Operand, Func<Op, Op> IsGentle)> _tests = [];

    public ScenarioSharpness(Spec spec, ScenarioWorld world)
    {
        (_spec, _world) = (spec, world);
        var paths = Traversal.Nodes(spec.Plant.Derivatives).OfType<Symbol>().Select(PathOf).OfType<Expr>();
        foreach (var node in Traversal.Nodes([.. paths, .. spec.Plant.Derivatives]))
        {
            var sources = node is Symbol symbol && PathOf(symbol) is { } path ? [path] : node.Operands;
            if (Varies(node) || sources.Any(_moving.Contains)) _moving.Add(node);
            var tests = TestsOf(node).Where(test => test.Operand.Symbols().Any(_moving.Contains)).ToList();
            if (tests.Count > 0 || sources.Any(_sharp.Contains)) _sharp.Add(node);
            _tests.AddRange(tests);
        }
    }

    public bool HasAny => _tests.Count > 0;

    public IEnumerable<Procedure> Build() => [AddIsSmooth(), AddEnclosure()];

    private static IEnumerable<(Expr Operand, Func<Op, Op> IsGentle)> TestsOf(Expr node) => node switch
    {
        Product product =>
            from factor in product.Factors
            where !factor.Exponent.IsInteger || factor.Exponent.Sign < 0 || factor.Exponent.ToDouble() >= SharpPower
            select (factor.Base, KeepsItsSize(Math.Max(1, factor.Exponent.Abs().ToDouble()))),
        Call { Operands: [var a, ..] all } call => call.Function switch
        {
            Function.Abs or Function.Sign or Function.IfPositive or Function.IfZero => [(a, KeepsItsSign)],
            Function.Min or Function.Max => [(a - all[1], KeepsItsSign)],
            Function.Sin or Function.Cos => [(a, IsNarrow)],
            Function.Tan => [(a.Graph.Call(Function.Cos, a), KeepsItsSize(1))],
            Function.Exp or Function.Tanh or Function.Sinh or Function.Cosh => [(a, IsNarrowOrSaturated)],
            Function.Ln or Function.Log10 => [(a, KeepsItsSize(1))],
            Function.Atan => [(a.Pow(2) + 1, KeepsItsSize(1))],
            Function.Atan2 => [(a, KeepsItsSign), (a.Pow(2) + all[1].Pow(2), KeepsItsSize(1))],
            Function.Power => [(a, KeepsItsSize(SharpPower)), (all[1], IsNarrow)],
            _ => [],
        },
        _ => [],
    };

    private static Op KeepsItsSign(Op range) => (range.Low > 0) | (range.High < 0) | Op.Same(range.Low, range.High);

    private static Op IsNarrow(Op range) => range.High - range.Low <= GentleWidth;

    private static Op IsNarrowOrSaturated(Op range) =>
        IsNarrow(range) | (range.Low > Saturation) | (range.High < -Saturation);

    /// <summary>Such a power of it changes by no more than a small factor.</summary>
    private static Func<Op, Op> KeepsItsSize(double power) =>
        range => power * (range.High - range.Low) <= Op.Greater(range.Low, -range.High);

    private bool Varies(Expr node) => node is Symbol symbol && symbol.Role switch
    {
        SymbolRole.State or SymbolRole.Time => true,
        SymbolRole.Unknown => _spec.Plant.Unknowns[symbol.Index].Drift > 0,
        _ => _world.Offsets.SlotOf(symbol, null, null) is not null,
    };

    private Expr? PathOf(Symbol symbol) => symbol.Role switch
    {
        SymbolRole.Parameter => _world.PathOf(symbol, null),
        SymbolRole.Disturbance => _spec.Scenario!.Disturbances.ElementAtOrDefault(symbol.Index),
        _ => null,
    };

    private IntervalLowering Enclosing(Routine code) => new(symbol => code.Name(symbol.Name, symbol.Role switch
    {
        SymbolRole.State => Box[symbol.Index],
        SymbolRole.Input => Input[symbol.Index].As(Scalar.Interval),
        SymbolRole.Unknown => UnknownBounds[symbol.Index],
        SymbolRole.Parameter => _world.Enclose(symbol, null, null),
        SymbolRole.Time => Times.Value,
        _ => PathOf(symbol) is { } path
            ? _world.EnclosingPaths().Of(path)
            : Disturbances[symbol.Index].As(Scalar.Interval),
    }));

    private Procedure AddIsSmooth()
    {
        var code = _world.Module.Begin("IsSmoothOver", Arguments);
        var lowering = Enclosing(code);
        var verdicts = _tests.Select(test => test.IsGentle(lowering.Of(test.Operand))).Distinct();
        code.Return(code.Fit([Op.All(verdicts)])[0]);
        return code.Finish("Whether every operation of x' stays on one branch and bends gently.");
    }

    private Procedure AddEnclosure()
    {
        var rates = Variable.Parameter("rates", DataType.Array(Scalar.Interval), Passing.Out);
        var code = _world.Module.Begin("EncloseSharpRates", [.. Arguments, rates]);
        var lowering = Enclosing(code);
        Store(code, rates, _spec.Plant.Derivatives.Select(rate =>
            _sharp.Contains(rate) ? lowering.Of(rate) : Op.Zero(Scalar.Interval)));
        return code.Finish("Holds every x' that has a sharp operation.");
    }
}
