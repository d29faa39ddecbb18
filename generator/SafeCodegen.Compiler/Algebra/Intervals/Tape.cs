namespace SafeCodegen.Compiler.Algebra;

/// <summary>
/// Expressions flattened to a list of steps, to be evaluated many times at points or over boxes. For one thread at a
/// time.
/// </summary>
internal sealed partial class Tape
{
    private readonly Dictionary<Expr, int> _slots = [];
    private readonly List<(double Value, Interval Range)> _start = [];
    private readonly List<Step> _building = [];
    private readonly Step[] _steps;
    private readonly int[] _roots;
    private readonly double[] _values;
    private readonly Interval[] _ranges;

    /// <param name="variables">Every symbol under the roots, in the order of a point's coordinates.</param>
    public Tape(IReadOnlyList<Expr> roots, IReadOnlyList<Symbol> variables)
    {
        foreach (var variable in variables) _slots[variable] = NewSlot(0, 0);
        foreach (var node in Traversal.Nodes(roots).Where(node => node is not Symbol)) _slots[node] = Flatten(node);
        _steps = [.. _building];
        _roots = [.. roots.Select(root => _slots[root])];
        _values = [.. _start.Select(slot => slot.Value)];
        _ranges = [.. _start.Select(slot => slot.Range)];
        _adjoints = new Interval[_start.Count];
    }

    private enum Operation
    {
        Add,
        Subtract,
        Multiply,
        Divide,
        Square,
        Sqrt,
        WholePower,
        RealPower,
        Call,
    }

    /// <summary>The work of one evaluation at a point.</summary>
    public int Cost => _steps.Length + 10;

    /// <summary>One expression's enclosure over the ranges of its symbols.</summary>
    public static Interval Enclose(Expr root, Func<Symbol, Interval> rangeOf)
    {
        var symbols = root.Symbols();
        return new Tape([root], symbols).Enclose([.. symbols.Select(rangeOf)]);
    }

    /// <summary>A root's value at the point that was last evaluated.</summary>
    public double Value(int root) => _values[_roots[root]];

    /// <summary>A root's enclosure over the box that was last enclosed.</summary>
    public Interval Range(int root) => _ranges[_roots[root]];

    /// <summary>Evaluates every root, and returns the first.</summary>
    public double Evaluate(double[] point)
    {
        var values = _values;
        for (var i = 0; i < point.Length; i++) values[i] = point[i];
        foreach (var step in _steps)
        {
            var (a, b) = (values[step.A], values[step.B]);
            values[step.Result] = step.Operation switch
            {
                Operation.Add => a + b,
                Operation.Subtract => a - b,
                Operation.Multiply => a * b,
                Operation.Divide => a / b,
                Operation.Square => a * a,
                Operation.Sqrt => Math.Sqrt(a),
                Operation.WholePower => b == 3 ? a * a * a : Math.Pow(a, b),
                Operation.RealPower => Math.Pow(a, b),
                _ => Evaluation.Apply(step.Function, a, b, values[step.C]),
            };
        }

        return Value(0);
    }

    /// <summary>The first root at a point, with its rounding error.</summary>
    public Interval EncloseAt(double[] point) => Enclose(Array.ConvertAll(point, coordinate => (Interval)coordinate));

    /// <summary>Encloses every root, and returns the first.</summary>
    public Interval Enclose(Interval[] box)
    {
        box.CopyTo(_ranges, 0);
        foreach (var step in _steps) _ranges[step.Result] = Enclose(step, _ranges[step.A]);
        return Range(0);
    }

    private Interval Enclose(in Step step, Interval a)
    {
        var b = _ranges[step.B];
        var result = step.Operation switch
        {
            Operation.Add => a + b,
            Operation.Subtract => a - b,
            Operation.Multiply => a * b,
            Operation.Divide => a / b,
            Operation.Square => a.Square(),
            Operation.Sqrt => a.Sqrt(),
            Operation.WholePower => a.Pow((int)b.Low),
            Operation.RealPower => IntervalFunctions.Power(a, b),
            _ => IntervalFunctions.Apply(step.Function, a, b, _ranges[step.C]),
        };
        return result.Low <= result.High ? result : Interval.Entire;
    }

    private int Flatten(Expr node) => node switch
    {
        Number number => Constant(number.Exact),
        Sum sum => FlattenSum(sum),
        Product product => FlattenProduct(product),
        _ => Emit(Operation.Call, Operand(node, 0), Operand(node, 1), Operand(node, 2), ((Call)node).Function),
    };

    private int Operand(Expr node, int index) => index < node.Operands.Count ? _slots[node.Operands[index]] : 0;

    private int FlattenSum(Sum sum)
    {
        int? total = sum.Constant.IsZero ? null : Constant(sum.Constant);
        foreach (var (coefficient, value) in sum.Terms)
        {
            var subtracts = total is not null && coefficient == -1;
            var term = coefficient.IsOne || subtracts
                ? _slots[value]
                : Emit(Operation.Multiply, Constant(coefficient), _slots[value]);
            total = total is { } earlier ? Emit(subtracts ? Operation.Subtract : Operation.Add, earlier, term) : term;
        }

        return total!.Value;
    }

    private int FlattenProduct(Product product)
    {
        int? total = null;
        foreach (var (value, exponent) in product.Factors.OrderBy(factor => factor.Exponent.Sign < 0))
        {
            var power = Power(_slots[value], exponent.Abs());
            total = exponent.Sign < 0 ? Emit(Operation.Divide, total ?? Constant(1), power)
                : total is { } earlier ? Emit(Operation.Multiply, earlier, power)
                : power;
        }

        return total!.Value;
    }

    private int Power(int slot, Rational exponent) =>
        exponent.IsOne ? slot
        : exponent == 2 ? Emit(Operation.Square, slot, slot)
        : exponent.Denominator == 2 ? Power(Emit(Operation.Sqrt, slot, slot), exponent * 2)
        : Emit(exponent.IsInteger ? Operation.WholePower : Operation.RealPower, slot, Constant(exponent));

    private int Constant(Rational value) => NewSlot(value.ToDouble(), value.Enclose());

    private int Emit(Operation operation, int a, int b, int c = 0, Function function = default)
    {
        _building.Add(new(operation, function, a, b, c, _start.Count));
        return NewSlot(0, 0);
    }

    private int NewSlot(double value, Interval range)
    {
        _start.Add((value, range));
        return _start.Count - 1;
    }

    private readonly record struct Step(Operation Operation, Function Function, int A, int B, int C, int Result);
}
