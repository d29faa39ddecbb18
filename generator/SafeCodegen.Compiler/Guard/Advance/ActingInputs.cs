using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>The input during a piece, where any of several queued ones may be acting at each moment.</summary>
internal sealed class ActingInputs(SetFrame frame)
{
    private readonly Variable _newest = Variable.Parameter("newest", Scalar.Index), _oldest = Variable.Parameter("oldest", Scalar.Index);

    private FormBank Forms => frame.Forms;

    /// <summary>Adds the routine (newest, oldest) that sets their ranges and wobbles, and gives the first one's form.</summary>
    public Procedure Add()
    {
        var code = frame.Module.Begin("SetActingInputs", _newest, _oldest);
        var first = code.Let("first", frame.Slot(_newest.Value));
        var mostBetween = frame.Schedule.Pieces.Max(piece => piece.Oldest - piece.Newest);
        if (mostBetween > 0)
        {
            using var several = code.When(_newest.Value < _oldest.Value, "several");
            for (var j = 0; j < frame.Spec.Inputs.Count; j++) Mix(code, j, first, hasOthers: mostBetween > 1);
            code.Return(Op.Index(frame.FirstMixed));
        }

        foreach (var input in frame.Spec.Inputs)
        {
            var place = frame.PlaceOf(input.Symbol);
            code[frame.HeldRanges, place].Value = Forms.Range(code, "", first + input.Symbol.Index);
            code[frame.HeldWobbles, place].Value = 0;
        }

        code.Return(first);
        return code.Finish("Describes the input of a piece, from the slots of the queue that may be acting.");
    }

    /// <summary>The mean of the newest and the oldest, and how far any of them is from that.</summary>
    private void Mix(Routine code, int j, Op first, bool hasOthers)
    {
        var (name, place) = (frame.Spec.Inputs[j].Name, frame.PlaceOf(frame.Spec.Inputs[j].Symbol));
        var (newest, oldest) = (first + j, frame.Slot(_oldest.Value) + j);
        var (range, wobble) = (code[frame.HeldRanges, place], code[frame.HeldWobbles, place]);
        range.Value = Intervals.Hull(Forms.Range(code, name + " newest", newest), Forms.Range(code, name + " oldest", oldest));
        Forms.Sum(code, new(newest, 0.5, 0), new(oldest, 0.5, 0));
        Forms.Store(code, frame.FirstMixed + j, 0, 0, range.Value);
        Forms.Sum(code, new(newest, 0.5, 0), new(oldest, -0.5, 0));
        wobble.Value = Intervals.Magnitude(Forms.Hull(code, name + " half step", 0, 0));
        if (!hasOthers) return;

        using var loop = code.Loop("between", _oldest.Value - _newest.Value - 1, out var between);
        var other = code.Let("other", frame.Slot(_newest.Value + between + 1) + j);
        range.Value = Intervals.Hull(range.Value, Forms.Range(code, name + " other", other));
        Forms.Sum(code, new(other, 1, 0), new(newest, -0.5, 0), new(oldest, -0.5, 0));
        wobble.Value = Op.Call(Intrinsic.Max, wobble.Value, Intervals.Magnitude(Forms.Hull(code, name + " apart", 0, 0)));
    }
}
