using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Checks the inputs that the search offers, and keeps the one that breaks fewest rows, with the barriers that it proves.</summary>
internal sealed class HoldCheck
{
    private readonly Variable _fewest, _isProved, _last;
    private readonly HoldRows _rows;

    public HoldCheck(SetFrame frame, ChainPlaces places, Arrival arrival, HoldRows rows, BarrierVerdicts verdicts)
    {
        var (module, input) = (frame.Module, Variable.Parameter("input", frame.Ports.Input));
        Best = module.Scratch("BestInput", frame.Ports.Input);
        (_rows, _last) = (rows, module.Scratch("InputBefore", frame.Ports.Input));
        _fewest = module.Scratch("FewestBroken", Scalar.Number);
        _isProved = module.Scratch("IsProvedByBest", DataType.Array(Scalar.Truth, verdicts.Count));
        var isBroken = places.Scratch("IsBroken", Scalar.Truth);
        var judge = places.AddForEach("Judge", "Finds the barriers that the best input does not prove.", [], (code, chain, place) =>
        {
            using (code.Briefly(isBroken[place] | !arrival.StartsSafe(place))) code[_isProved, verdicts.NumberOf(chain)].Value = Op.False;
        });

        var code = module.Begin("Offer", input);
        var isInside = rows.Cover(input.Values) & Actuators.KeepsCoupledLimits(frame.Spec, input.Values)
            & Op.All(input.Values.Select((value, j) => Op.Same(value, InputReach.Clamp(value, frame.Spec.Inputs[j], frame.Spec, _last.Values[j]))));
        using (code.Briefly(!isInside)) code.Return(Op.False);
        var broken = code.Declare("broken", 0);
        using (code.Loop("place", places.Count, out var place))
        {
            code[isBroken, place].Value = Op.False;
            code.Continue(Op.Same(rows.NeedOf(place), -Op.Infinity));
            code.Continue(rows.Meets(place, input.Values));
            code[isBroken, place].Value = Op.True;
            broken.Value += 1;
        }

        using (code.When(broken.Value < code[_fewest].Value, "is best"))
        {
            code[_fewest].Value = broken.Value;
            code.Cells(Best).Assign(input.Values);
            using (code.Loop("barrier", verdicts.Count, out var barrier)) code[_isProved, barrier].Value = Op.True;
            code.Run(judge);
        }

        code.Return(Op.Same(broken.Value, 0));
        Offer = code.Finish("Checks an input against the rows at hand, and keeps it if it is the best so far. True if it meets them all.");

        code = module.Begin("Conclude");
        var all = code.Declare("all", Op.True);
        using (code.Loop("barrier", verdicts.Count, out var barrier)) all.Value &= _isProved[barrier];
        using (code.When(all.Value, "is proved")) verdicts.ProveAll(code);
        using (code.Otherwise("is not")) verdicts.ProveSome(code, barrier => _isProved[barrier]);
        code.Return(Op.Select(all.Value, StatusFlags.Unchanged, StatusFlags.Unproved));
        Conclude = code.Finish("Records which barriers the best input proves, and gives Unproved unless that is all of them.");
    }

    /// <summary>The input to apply.</summary>
    public Variable Best { get; }

    /// <summary>(input), giving whether it meets every row.</summary>
    public Procedure Offer { get; }

    public Procedure Conclude { get; }

    /// <summary>Until one is offered, the best is this input, which proves nothing.</summary>
    public void Begin(Routine code, IReadOnlyList<Op> input, IReadOnlyList<Op> last)
    {
        _rows.Forget(code);
        code.Cells(_last).Assign(last);
        code.Cells(Best).Assign(input);
        code[_fewest].Value = Op.Infinity;
        code.Clear(_isProved);
    }
}
