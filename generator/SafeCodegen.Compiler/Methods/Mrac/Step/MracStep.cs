using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Methods.Smid;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>One step, for each of the paper's methods: constrain, apply, learn, and keep the result only if it is all finite.</summary>
internal sealed class MracStep(MracFrame frame, MracState state, MracLaw law, ICombination barriers, CrossingCheck? crossing)
{
    private readonly Identification? _identification = frame.UsesSmid ? new(frame, state, law) : null;
    private readonly Routine _code = frame.Module.Begin("Advance", frame.Ports.AdvanceParameters);

    private Ports Ports => frame.Ports;

    private Op[] Given => [.. frame.X, .. Ports.Nominal.Values];

    private Cell Started => _code[state.Started];

    public Procedure Write()
    {
        var flags = new StepFlags(_code, Ports);
        barriers.Measure(_code, flags);
        _code.Remark("The measured state.");
        frame.NameSpecValues(_code);
        Start(flags);
        _identification?.Update(_code, flags, flags.AllFinite(Given));

        var step = new StepValues(_code, frame, state, flags);
        if (state.ErrorLimitSquared is { } limit) flags.Raise(StatusFlags.AssumptionBroken, step.ErrorSquared > limit.Value);
        flags.Watch([step.ErrorSquared]);
        var update = new ModelUpdate(step);
        var tangents = crossing?.Foresee(_code, Drift(), frame.Linear.HeldB);
        barriers.Constrain(step);

        _code.Remark("The input u = v / λ̂, and the reference r that it amounts to.");
        IReadOnlyList<Op> input = step.Command.Input();

        var reference = step.Command.ReferenceFor(input);
        _code.Remark("Keep the step only if every number in it was finite. Otherwise repeat the last input, and learn nothing.");
        using (_code.When(flags.AllFinite([.. input, .. reference]), "finite"))
        {
            // The law learns from the input that is applied.
            var applied = frame.Guard is { } guard ? Guard(guard, flags, input) : input;
            Commit(step, update, applied, frame.Guard is null ? reference : step.Command.ReferenceFor(applied));
            CheckCrossing(flags, reference, tangents);
        }

        using (_code.Otherwise("refused")) Refuse(flags);

        _code.Remark("The new input, or else the last one.");
        _code.Cells(Ports.InputOut).Assign(_code.Cells(state.LastInput).Values());
        _code.Return(flags.Status.Value);
        var advance = _code.Finish("One step. The nominal is r*, or else the input that another controller wants.", Hints.Leads);
        return frame.Smoother?.Around(advance, ExpectedRates) ?? advance;
    }

    private void Start(StepFlags flags)
    {
        _code.Remark("The reference model starts at the plant.");
        using var first = _code.When(!Started.Value, "first");
        _code.Cells(state.ReferenceState).Assign(frame.X);
        flags.Watch(frame.X);
    }

    /// <summary>(A_d − I) x.</summary>
    private Op[] Drift() =>
        new Matrix(frame.X.Count, frame.X.Count, (i, j) => frame.Linear.HeldA[i, j] - (i == j ? 1 : 0)).Times(frame.X);

    /// <summary>With the estimates right, a held input takes x to A_d x + B_d (Kx + r).</summary>
    private void CheckCrossing(StepFlags flags, Op[] reference, TangentTest? tangents)
    {
        if (crossing is null) return;
        Op[] drive = [.. Ports.Input.Locals("drive").Zip(frame.Linear.K.Times(frame.X).Plus(reference), _code.Name)];
        crossing.Apply(_code, flags, Drift().Plus(frame.Linear.HeldB.Times(drive)), tangents is null ? null : (tangents, drive));
    }

    private Procedure ExpectedRates => field ??= MethodModel.AddExpectedRates(frame, (code, applied) =>
    {
        frame.NameSpecValues(code);
        var (theta, lambda) = (state.ThetaIn(code, state.Theta.Value).Values, state.LambdaIn(code, state.Lambda.Value).Values);
        var loads = frame.Plant.F.Select((row, j) => frame.Lowering.Dot(row, theta) + frame.Lowering.Of(frame.Plant.KnownTerm[j]));
        return frame.Linear.A.Times(frame.X).Plus(frame.Linear.B.Times(applied.Zip(lambda, (u, gain) => gain * u).Minus(loads)));
    });

    private Op[] Guard(IGuard guard, StepFlags flags, IReadOnlyList<Op> input)
    {
        // A softmin is negative before any link is, and says so whatever the guard proves.
        var overruled = frame.Design.Combine == Combination.Separate ? StatusFlags.OutsideSafeSet : StatusFlags.Unchanged;
        return guard.Apply(_code, flags, input, new(ExpectedRates, symbol => frame.Spec.RangeOf(symbol).Middle), null, overruled);
    }

    private void Commit(StepValues step, ModelUpdate update, IReadOnlyList<Op> input, Op[] reference)
    {
        Action[] stores = [.. update.Learn(input), .. law.Learn(step, input)];
        update.MoveModel(reference);

        _code.Remark("For the next step.");
        foreach (var store in stores) store();
        _code.Cells(state.LastInput).Assign(input);
        Started.Value = Op.True;
        _identification?.Keep(_code, Op.True);
        _code.Cells(state.LastState).Assign(frame.X);
        _code.Cells(state.Reference).Assign(reference);
        _code[state.ErrorSquared].Value = step.ErrorSquared;
        _code[state.Caution].Value = step.Caution.Value;
    }

    private void Refuse(StepFlags flags)
    {
        flags.Refuse();
        frame.Guard?.Skip(_code);
        _identification?.Keep(_code, Op.False);
        _code.Remark("If what was given is good, the reference model may be what overflowed. Start it again, or every later step would fail.");
        using (_code.Briefly(StepFlags.AreFinite(Given))) Started.Value = Op.False;
        using (_code.Briefly(!Started.Value)) _code.Clear(state.ReferenceState);
    }
}
