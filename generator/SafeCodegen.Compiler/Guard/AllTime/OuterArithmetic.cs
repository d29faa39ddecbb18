using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Runs the interval operations of the emitted guard at build time, each rounded outwards by more than the guard's own
/// can be in any precision. Every operation grows with its arguments. So the result holds the guard's own for any
/// arguments inside these.
/// </summary>
internal sealed class OuterArithmetic
{
    // 64 times a float's rounding, and 100 times what it can lose to underflow.
    private const double Rounding = 64 * 1.2e-7, Tiny = 1e-16;

    /// <summary>A float overflows soon after this.</summary>
    private const double Largest = 1e36;

    private readonly List<Symbol> _symbols = [];
    private readonly (Op Op, int A, int B, int C)[] _steps;
    private readonly int[] _roots;
    private readonly int[] _given;
    private readonly Interval[] _values;

    public OuterArithmetic(GuardedPlant plant, IReadOnlyList<Expr> roots)
    {
        var leaves = new Variable("leaves", DataType.Array(Scalar.Interval), Storage.Local);
        IntervalLowering? lowering = null;
        lowering = new(symbol => symbol is { Role: SymbolRole.Auxiliary, Name: GuardedPlant.EntryName }
            ? lowering!.Of(plant.Entries[symbol.Index])
            : symbol == plant.Undefined ? IntervalLowering.Unknown : Leaf(symbol));

        var slots = new Dictionary<Op, int>();
        var steps = new List<(Op, int, int, int)>();
        var given = new List<(int Symbol, int Slot)>();
        _roots = [.. roots.Select(root => SlotOf(lowering.Of(root)))];
        _steps = [.. steps];
        _given = new int[_symbols.Count];
        foreach (var (symbol, slot) in given) _given[symbol] = slot;
        _values = new Interval[_steps.Length];

        Op Leaf(Symbol symbol)
        {
            _symbols.Add(symbol);
            return leaves[_symbols.Count - 1];
        }

        int SlotOf(Op op)
        {
            if (slots.TryGetValue(op, out var known)) return known;
            int[] operands = [.. (op.Kind == OpKind.Element ? [] : op.Operands).Select(SlotOf), 0, 0, 0];
            if (op.Kind == OpKind.Element) given.Add(((int)op.Operands[0].Value, steps.Count));
            steps.Add((op, operands[0], operands[1], operands[2]));
            return slots[op] = steps.Count - 1;
        }
    }

    /// <summary>The work of one run, in the units of a <see cref="WorkBudget"/>.</summary>
    public int Cost => 20 * (_steps.Length + 1);

    /// <summary>An interval made wider by what one operation may round.</summary>
    public static Interval Widened(Interval value, double size = 0)
    {
        var slack = (Rounding * (value.Magnitude + size)) + Tiny;
        var isKnown = value.Magnitude < Largest && value.Low <= value.High;
        return isKnown ? new(value.Low - slack, value.High + slack) : Interval.Entire;
    }

    public Interval[] Run(Func<Symbol, Interval> rangeOf)
    {
        for (var i = 0; i < _given.Length; i++) _values[_given[i]] = rangeOf(_symbols[i]);
        for (var i = 0; i < _steps.Length; i++)
        {
            var (op, a, b, c) = _steps[i];
            if (op.Kind != OpKind.Element) _values[i] = Apply(op, _values[a], _values[b], _values[c]);
        }

        return Array.ConvertAll(_roots, root => _values[root]);
    }

    private static Interval Quotient(Interval a, Interval b) => b.Contains(0) ? Interval.Entire : a / b;

    private static bool IsWithin(Interval a, double low, double high) => low <= a.Low && a.High <= high;

    // Whatever the guard may not know is the whole line here, and so is all that follows from it.
    private static Interval Apply(Op op, Interval a, Interval b, Interval c) => op.Kind switch
    {
        OpKind.Constant => op.Value,
        OpKind.Limit => Interval.Entire,
        OpKind.Pair => Interval.Hull(a, b),
        OpKind.Negate => -a,
        OpKind.Add => Widened(a + b, a.Magnitude + b.Magnitude),
        OpKind.Subtract => Widened(a - b, a.Magnitude + b.Magnitude),
        OpKind.Multiply => Widened(a * b, a.Magnitude * b.Magnitude),
        _ => Call(op, a, b, c),
    };

    private static Interval Call(Op op, Interval a, Interval b, Interval c)
    {
        switch (op.Intrinsic)
        {
            case Intrinsic.Middle: return a;
            case Intrinsic.Sin or Intrinsic.Cos:
                return IntervalFunctions.Apply(op.Intrinsic == Intrinsic.Sin ? Function.Sin : Function.Cos, a);

            // A Taylor form is off by less than the square of the angle's radius.
            case Intrinsic.Wave:
                var excess = a.IsBounded ? Math.Min(a.Width * a.Width / 4, 2) + (Rounding * a.Magnitude) : 2;
                var wave = Widened(b + new Interval(-excess, excess));
                return new(Math.Max(wave.Low, -1), Math.Min(wave.High, 1));
            case Intrinsic.Near: return Widened(a);
            case Intrinsic.Between: return Widened(Interval.Hull(a, b));
            case Intrinsic.Square:
                var square = Widened(a.Square());
                return square.IsBounded ? square with { Low = Math.Max(square.Low, 0) } : Interval.Entire;
            case Intrinsic.Reciprocal: return Widened(Quotient(1, a));
            case Intrinsic.Sqrt: return a.Low < 0 ? Interval.Entire : Widened(a.Sqrt());
        }

        var function = op.Intrinsic switch
        {
            Intrinsic.Log => Function.Ln,
            Intrinsic.Pow => Function.Power,
            _ => (Function)Enum.Parse(typeof(Function), op.Intrinsic.ToString()),
        };
        var isDefined = function switch
        {
            Function.Ln or Function.Log10 or Function.Power => a.Low > 0 && b.IsBounded,
            Function.Asin or Function.Acos => IsWithin(a, -1, 1),
            Function.Tan => a.Width < 3,
            Function.IfPositive or Function.IfZero => true,
            _ => a.IsBounded && (op.Operands.Count == 1 || b.IsBounded),
        };
        var value = isDefined ? IntervalFunctions.Apply(function, a, b, c) : Interval.Entire;
        var isExact = function is Function.Abs or Function.Sign or Function.Min or Function.Max
            or Function.IfPositive or Function.IfZero;
        return isExact ? value : Widened(value);
    }
}
