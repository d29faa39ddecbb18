using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// The check of an input against the rows. A step applies the input that was checked last, with what that check found,
/// so it does not matter where the input came from.
/// </summary>
internal sealed class InputCheck
{
    private readonly GuardFrame _guard;
    private readonly RowStore _rows;
    private readonly BarrierVerdicts _verdicts;
    private readonly Variable _hasRows, _input, _provesAll, _proves, _isInTube;

    public InputCheck(GuardFrame guard, RowStore rows, BarrierVerdicts verdicts)
    {
        (_guard, _rows, _verdicts) = (guard, rows, verdicts);
        var module = guard.Module;

        // The controllers of a fleet share one list, so new rows for some of them take away those of the others.
        _hasRows = module.Scratch("HasRows", Scalar.Truth) with { Blank = Op.False };
        _input = module.Scratch("CheckedInput", guard.Ports.Input);
        _provesAll = module.Scratch("CheckProvesAll", Scalar.Truth);
        _proves = module.Scratch("CheckProves", DataType.Array(Scalar.Truth, verdicts.Count));
        _isInTube = module.Scratch("CheckIsOfTube", Scalar.Truth);
        Meets = AddMeets();
        Check = AddCheck();
    }

    /// <summary>(row, input), giving whether one of its two forms holds, with rounding counted against it.</summary>
    public Procedure Meets { get; }

    /// <summary>
    /// (input), giving whether it meets every row. One that is in U and keeps the coupled limits becomes the step's
    /// input, and any other is ignored.
    /// </summary>
    public Procedure Check { get; }

    /// <summary>Twice what a difference, a product and a sum over the inputs can round, as a share of their size.</summary>
    private Op Rounding => (_guard.Ports.Input.Count + 2) * (Op)Limit.Epsilon;

    /// <summary>Starts a step, in which nothing has been checked.</summary>
    public void Begin(Routine code, IReadOnlyList<Op> wanted)
    {
        code.Cells(_input).Assign(wanted);
        foreach (var flag in new[] { _hasRows, _provesAll, _isInTube }) code[flag].Value = Op.False;
        code.Clear(_proves);
    }

    /// <summary>Call it whenever U and the tube have changed.</summary>
    /// <param name="haveRows">Whether the rows are about to be made for them.</param>
    public void Renew(Routine code, Op haveRows) => (code[_hasRows].Value, code[_isInTube].Value) = (haveRows, Op.False);

    /// <summary>Whether the current tube holds for the input that was checked last.</summary>
    public Op IsOfTube(Routine code) => code[_isInTube].Value;

    /// <summary>Sets the input and the verdicts from the last check, and gives whether it proved every barrier.</summary>
    public Op Finish(Routine code, Variable input)
    {
        code.Cells(input).Assign(code.Cells(_input).Values());
        using (code.When(code[_provesAll].Value, "all hold")) _verdicts.ProveAll(code);
        using (code.Otherwise("some may not")) _verdicts.ProveSome(code, barrier => code[_proves, barrier].Value);
        return code[_provesAll].Value;
    }

    private Procedure AddMeets()
    {
        var (row, input) = (Variable.Parameter("row", Scalar.Index), Variable.Parameter("input", _guard.Ports.Input));
        var code = _guard.Module.Begin("MeetsRow", row, input);
        var slopes = code.LetAll(_guard.InputBox.Locals("slope"), _rows.SlopesOf(row.Value));
        var need = code.Let("need", _rows.NeedFromRanges(row.Value));
        var meets = code.Let("meets", Op.Same(need, RowStore.NoRow) | Holds(need, input.Values));
        if (_rows.HasMeasuredRows)
        {
            using (code.Briefly(meets)) code.Return(Op.True);
            var changes = code.LetAll(_guard.Ports.Input.Locals("change"), input.Values.Minus(_guard.LastInput.Values));
            meets = Holds(code.Let("measuredNeed", _rows.NeedFromMeasurement(row.Value)), changes);
        }

        code.Return(meets);
        return code.Finish("Whether an input meets a barrier's row, with rounding counted against it.");

        Op Holds(Op least, Op[] offsets)
        {
            var terms = code.LetAll(
                _guard.Ports.Input.Locals("term"),
                offsets.Select((offset, j) => Op.Select(offset < 0, slopes[j].High, slopes[j].Low) * offset));
            var size = code.Let("size", Op.Sum(terms.Append(least).Select(Op.Abs)));
            return (Op.Sum(terms) - least >= Rounding * size) & (size < Op.Infinity);
        }
    }

    private Procedure AddCheck()
    {
        var input = Variable.Parameter("input", _guard.Ports.Input);
        var code = _guard.Module.Begin("CheckInput", input);
        var inBox = input.Values.Zip(_guard.Inputs.Values, (value, side) => (side.Low <= value) & (value <= side.High));
        var keepsLimits = Actuators.KeepsCoupledLimits(_guard.Spec, input.Values);
        using (code.Briefly(!Op.All([code[_hasRows].Value, .. inBox, keepsLimits]))) code.Return(Op.False);

        code.Cells(_input).Assign(input.Values);
        (code[_provesAll].Value, code[_isInTube].Value) = (Op.True, Op.True);
        var meetsAll = code.Declare("meetsAll", Op.True);
        using (code.Loop("row", _rows.Count, out var row))
        {
            var meets = code.Call("meets", Meets, row, input);
            code.Continue(meets & !_rows.StartsInDoubt(row));
            using (code.When(code[_provesAll].Value, "first to fail"))
            {
                code.Remark("A barrier that has no row is too far away to be reached.");
                using (code.Loop("barrier", _verdicts.Count, out var barrier)) code[_proves, barrier].Value = Op.True;
            }

            (code[_provesAll].Value, code[_proves, _rows.BarrierOf(row)].Value) = (Op.False, Op.False);
            meetsAll.Value &= meets;
        }

        code.Return(meetsAll.Value);
        return code.Finish(
            "Takes an input of U as the step's, and notes which barriers it is proved to keep. "
            + "It gives whether the input meets every row.",
            Hints.KeepApart);
    }
}
