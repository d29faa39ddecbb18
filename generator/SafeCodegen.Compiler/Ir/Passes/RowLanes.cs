namespace SafeCodegen.Compiler.Ir;

/// <summary>One row of a table in each lane, for a routine with <see cref="Hints.RowsInLanes"/>.</summary>
internal sealed class RowLanes : Lanes
{
    /// <summary>For each local that the loop has gathered rows in, the function that joins its lanes.</summary>
    private readonly Dictionary<Variable, Intrinsic> _joins = [];

    /// <summary>While the loop is converted: the values that are the same in every row, and meet vectors there.</summary>
    private List<Op>? _spread;

    private RowLanes(Procedure source) : base(source, null)
    {
    }

    /// <summary>A routine with the same parameters and results, but for rounding. Null where there is none.</summary>
    public static Procedure? Apply(Procedure source)
    {
        var pass = new RowLanes(source);
        var body = pass.Convert(source.Body);
        return !pass.IsPossible ? null : new(source.Name + "InLanes", source.Parameters, source.Result, body)
        {
            Summary = source.Summary + " With vector instructions.",
            ValueNames = pass.Rewriter.Names,
        };
    }

    protected override Variable Widen(Variable variable) => variable with
    {
        InLanes = variable.Storage == Storage.Local ? variable.Type.Scalar != Scalar.Index : variable is { Storage: Storage.Table, Type.IsArray: true },
    };

    protected override Op? Replace(Op op)
    {
        IsPossible &= op.Type != Scalar.Interval;
        if (op.Kind == OpKind.Read && _joins.TryGetValue(op.Place.Variable, out var join))
            return base.Replace(op)!.Across(join, Scalar.Number);
        if (base.Replace(op) is { } replaced) return replaced;
        if (_spread is null || Mask is not null) return null;
        var operands = op.Operands.Select(Rewriter.Of).ToList();
        return op.With(operands.Any(operand => operand.InLanes) ? operands.Select(Spread) : operands);
    }

    protected override void Convert(Loop loop)
    {
        if (loop is not RowLoop rows)
        {
            base.Convert(loop);
            return;
        }

        var gathering = Statement.Flatten(loop.Body).OfType<Assignment>()
            .Where(assignment => assignment.Target.Kind == OpKind.Read && IsDeclared(assignment.Target.Place.Variable)).ToList();
        IsPossible &= !Statement.Flatten(loop.Body).Any(statement => statement is Break or Continue or Return);
        _spread = [];
        var body = Convert(loop.Body);
        foreach (var value in _spread.Distinct()) Add(new Definition(value));
        _spread = null;
        Add(rows with { Body = body, InLanes = true });
        foreach (var (target, value) in gathering)
        {
            var isSum = value.Kind is OpKind.Add or OpKind.Subtract;
            IsPossible &= (isSum || value.Intrinsic == Intrinsic.Lesser) && value.Operands[0].Equals(target);
            _joins[target.Place.Variable] = isSum ? Intrinsic.SumOfLanes : Intrinsic.LeastOfLanes;
        }
    }

    protected override void Convert(Invocation call) => IsPossible = false;

    protected override void Convert(Return exit)
    {
        var converted = Rewriter.Of(exit);
        IsPossible &= Mask is null && !converted.Uses.Any(value => value.InLanes);
        Add(converted);
    }

    /// <summary>Makes a vector of a number once, before the loop. The JIT would do it again in every turn.</summary>
    private Op Spread(Op value)
    {
        if (value.InLanes || value.IsFixed || value.Type != Scalar.Number) return value;
        var wide = value.Widen();
        Rewriter.Names[wide] = LocalName.Any;
        _spread!.Add(wide);
        return wide;
    }
}
