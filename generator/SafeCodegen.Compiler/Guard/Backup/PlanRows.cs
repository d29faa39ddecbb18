using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// The rows of a rollout. Each is a lower bound on a margin at one end of a piece, base + Σ slope·ξ, where ξ is the candidate
/// input's place in its box U. An input at which none is negative has a plan.
/// </summary>
internal sealed class PlanRows
{
    /// <summary>Past this many, rows that prove nothing are dropped, and one that is needed costs the attempt.</summary>
    private const int MostRows = 4096;

    private const int Base = 0, Floor = 1, FirstSlope = 2;

    private readonly SetFrame _frame;
    private readonly Variable _rows, _groups, _count, _rolled;
    private readonly int _capacity;

    /// <param name="possibleCount">The rows that a rollout could give.</param>
    /// <param name="groupCount">The margins, with each row of a table as one.</param>
    public PlanRows(SetFrame frame, long possibleCount, int groupCount)
    {
        (_frame, _capacity) = (frame, (int)Math.Min(possibleCount, MostRows));
        var (module, input) = (frame.Module, frame.Ports.Input);
        _rows = module.Scratch("PlanRows", DataType.Array(Scalar.Number, _capacity * Stride));
        _groups = module.Scratch("PlanRowGroups", DataType.Array(Scalar.Index, _capacity));
        _count = module.Scratch("PlanRowCount", Scalar.Index);
        Leasts = module.Scratch("LeastMargins", DataType.Array(Scalar.Number, groupCount));
        LargestBuffers = module.Scratch("LargestBuffers", Leasts.Type);
        (Low, High) = (module.Scratch("CandidateLow", input), module.Scratch("CandidateHigh", input));
        (Centre, Radius) = (module.Scratch("CandidateCentre", input), module.Scratch("CandidateRadius", input));
        _rolled = module.Scratch("RolledBox", module.Shape("InputRanges", input.Names, Scalar.Interval));
        LawPlace = module.Scratch("LawPlace", input);
        IsInfluenced = module.Scratch("IsInfluenced", Scalar.Truth);
        IsFirstInfluenced = module.Scratch("IsFirstInfluenced", Scalar.Truth);
        Keep = AddKeep();
        Holds = AddHolds();
    }

    /// <summary>U's corners, which the search chooses.</summary>
    public Variable Low { get; }

    public Variable High { get; }

    /// <summary>u = centre + radius·ξ.</summary>
    public Variable Centre { get; }

    public Variable Radius { get; }

    /// <summary>ξ of the law's own input. Like <see cref="Leasts"/> and <see cref="IsInfluenced"/>, it only guides the search.</summary>
    public Variable LawPlace { get; }

    /// <summary>By group, the least margin under the law's own input, from when the candidate acts.</summary>
    public Variable Leasts { get; }

    /// <summary>By group that has a row, the most that a gentle approach stands off.</summary>
    public Variable LargestBuffers { get; }

    /// <summary>Whether the candidate can have moved any state by the end of this piece.</summary>
    public Variable IsInfluenced { get; }

    /// <summary>Whether this is the first such piece.</summary>
    public Variable IsFirstInfluenced { get; }

    /// <summary>(value, error, floor, group): takes the forms' sum as a row. False where no input is likely to meet it.</summary>
    public Procedure Keep { get; }

    /// <summary>(input), giving whether it is in U and meets every row, with rounding counted against it.</summary>
    public Procedure Holds { get; }

    public Op Count => _count.Value;

    private int Stride => FirstSlope + _frame.Spec.Inputs.Count;

    /// <summary>Makes U the input of slot 0, with a symbol for each input, and forgets all rows.</summary>
    public void Begin(Routine code, IReadOnlyList<Op> lawInput)
    {
        foreach (var (name, j) in _frame.Ports.Input.Names.Select((name, j) => (name, j)))
        {
            var form = _frame.Slot(0) + j;
            _frame.Forms.Set(code, form, IntervalLowering.Between(code[Low, j].Value - Limit.Tiny, code[High, j].Value + Limit.Tiny));
            code[_rolled, j].Value = Op.Interval(code[Low, j].Value, code[High, j].Value);
            _frame.Forms.Own(code, form, SymbolOf(j), 0);
            code[Centre, j].Value = _frame.Forms.Centre(code, "", form);
            code[Radius, j].Value = _frame.Forms.Slope(code, "", form, SymbolOf(j));
        }

        code.Cells(LawPlace).Assign([.. lawInput.Select((value, j) => (value - code[Centre, j].Value) / code[Radius, j].Value)]);
        (code[_count].Value, code[IsInfluenced].Value) = (0, Op.False);
        using (code.Loop("group", Leasts.Type.Length!.Value, out var group)) code[Leasts, group].Value = Op.Infinity;
    }

    public int SymbolOf(int input) => _frame.Design.Learned.Count + input;

    public Op[] PlaceOf(IReadOnlyList<Op> input) => [.. input.Select((value, j) => (value - Centre.Values[j]) / Radius.Values[j])];

    /// <summary>For a routine that keeps no row.</summary>
    public Row At(Routine code, Op index)
    {
        var start = code.Let("start", index * Stride);
        return new(_rows[start + Base], _rows[start + Floor], [.. _frame.Ports.Input.Locals("slope")
            .Select((name, j) => code.Name(name, _rows[start + (FirstSlope + j)]))], _groups[index]);
    }

    /// <summary>The row that the forms' sum gives.</summary>
    public Row OfSum(Routine code, Op value, Op error, Op floor, Op group)
    {
        var hull = _frame.Forms.Hull(code, "hull", value, error);
        Op[] slopes = [.. _frame.Ports.Input.Locals("slope").Select((name, j) => _frame.Forms.SlopeOfSum(code, name, SymbolOf(j)))];
        var size = code.Name("size", Op.Sum(slopes.Select(Op.Abs)));
        return new(code.Let("least", hull.Low + size - (LinearBound.Rounding * (Op.Abs(hull.Low) + size))), floor, slopes, group);
    }

    public void Lower(Routine code, Op group, Op margin)
    {
        using (code.Briefly(IsInfluenced.Value)) code[Leasts, group].Value = Op.Lesser(margin, code[Leasts, group].Value);
    }

    private Procedure AddKeep()
    {
        Variable value = Number("value"), error = Number("error"), floor = Number("floor"), group = Variable.Parameter("group", Scalar.Index);
        var code = _frame.Module.Begin("KeepPlanRow", value, error, floor, group);
        var row = OfSum(code, value.Value, error.Value, floor.Value, group.Value);
        var size = Op.Sum(row.Slopes.Select(Op.Abs));
        var isNeeded = code.Let("isNeeded", !((floor.Value >= 0) | (row.Base >= (1 + LinearBound.Rounding) * size)));
        var authority = Op.Dot(row.Slopes.Select(Op.Abs), PlanProjection.ScalesOf(_frame, this));
        using (code.Briefly(isNeeded & !(row.Base + (2 * authority) >= 0))) code.Return(Op.False);
        Lower(code, group.Value, row.MarginAt(LawPlace.Values));
        using (code.Briefly(!(size > 0) | Op.Same(code[_count].Value, _capacity))) code.Return(!isNeeded);

        var start = code.Let("start", code[_count].Value * Stride);
        Op[] entries = [row.Base, floor.Value, .. row.Slopes];
        for (var k = 0; k < Stride; k++) code[_rows, start + k].Value = entries[k];
        code[_groups, code[_count].Value].Value = group.Value;
        code[_count].Value += 1;
        code.Return(Op.True);
        return code.Finish("Keeps the forms' sum as a row. False where no input is likely to meet it.");

        static Variable Number(string name) => Variable.Parameter(name, Scalar.Number);
    }

    private Procedure AddHolds()
    {
        var input = Variable.Parameter("input", _frame.Ports.Input);
        var code = _frame.Module.Begin("HasPlan", input);
        var isInside = Op.All(input.Values.Select((value, j) => (_rolled.Values[j].Low <= value) & (value <= _rolled.Values[j].High)));
        using (code.Briefly(!isInside)) code.Return(Op.False);
        var place = code.LetAll(_frame.Ports.Input.Locals("place"), PlaceOf(input.Values));
        using (code.Loop("index", Count, out var index))
        {
            var row = At(code, index);
            using (code.Briefly(!((row.Floor >= 0) | (row.Base + Op.Dot(row.Slopes, place) >= 0)))) code.Return(Op.False);
        }

        code.Return(Op.True);
        return code.Finish("Whether an input lies in U and meets every row of the rollout.");
    }

    /// <param name="Floor">Another lower bound, from the margin's interval, which holds all over U.</param>
    internal sealed record Row(Op Base, Op Floor, IReadOnlyList<Op> Slopes, Op Group)
    {
        /// <summary>The better of the two bounds, at U's centre.</summary>
        public Op Level => Op.Greater(Base, Floor);

        /// <summary>A guess, and outside U no more than that.</summary>
        public Op MarginAt(IReadOnlyList<Op> place) => Level + Op.Dot(Slopes, place);
    }
}
