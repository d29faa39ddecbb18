using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>Builds a robot's step: list the pairs that are near, search for an input, and prove it.</summary>
internal sealed class RobotStep
{
    // Under velocity control, a command that is not proved is halved this often, and then the arm stops.
    private const int Halvings = 3;

    private readonly RobotFrame _frame;
    private readonly RobotProof _proof;
    private readonly CommandSearch _search;
    private readonly Variable _input;
    private readonly Procedure _look;

    public RobotStep(RobotFrame frame)
    {
        (_frame, Queue) = (frame, new(frame));
        (_proof, _search) = (new(frame, Queue), new(frame));
        Torques = frame.Robot.Control == RobotControl.Torque ? new(frame) : null;
        _input = Module.Array("Candidate", Count);
        LastState =
            Module.State("LastState", Ports.State, "The last x.", Ports.State.Names.Select(_ => (Op)Limit.NotANumber));
        LastInput = Module.State("LastInput", Ports.Input, "The last u.");
        LastNominal = Module.State("NominalReference", Ports.Input, "The last nominal input.");
        Contradictions =
            Module.State("Contradictions", Scalar.Index, "The samples that no plant of the spec explains.");
        _look = AddLook();
    }

    public InputQueue Queue { get; }

    public TorqueLayer? Torques { get; }

    public Variable LastState { get; }

    public Variable LastInput { get; }

    public Variable LastNominal { get; }

    public Variable Contradictions { get; }

    private Module Module => _frame.Module;

    private Ports Ports => _frame.Ports;

    private int Count => _frame.JointCount;

    public GuardMembers AddGuardMembers()
    {
        var code = Module.Begin("StartIsProvable", Ports.StateIn);
        code.Store(_frame.Now, _frame.X);
        code.Run(_look);
        code.Return(_proof.ProvesStart(code));
        return new(_proof.Verdicts.Readout, code.Finish("Whether every barrier surely holds at a measured state."));
    }

    public Procedure AddAdvance()
    {
        var (search, prove, contradicts) = (AddSearch(), AddProve(), _proof.AddContradiction());
        var learn = Ports.Theta.Count > 0 ? Torques!.AddLearn(LastState) : null;
        var code = Module.Begin("Advance", Ports.AdvanceParameters);
        var flags = new StepFlags(code, Ports);
        var nominal = code.LetAll(Ports.Input.Locals("nominal"), Ports.Nominal.Values);
        flags.Watch([.. _frame.X, .. nominal]);
        using (code.When(flags.AllFinite([]), "finite"))
        {
            Queue.Predict(code);
            code.Store(_input, nominal);
            code.Run(_look);
            flags.Raise(code.Call(search));
        }

        code.Remark("Keep the step only if every number in it was finite. Otherwise repeat the last input, and learn "
            + "nothing.");
        using (code.When(flags.AllFinite(code.First(_input, Count)), "finite"))
        {
            var isProved = code.Call("isProved", prove);
            flags.Status.Value = Op.Select(isProved, flags.Status.Value.Without(StatusFlags.Infeasible),
                flags.Status.Value | StatusFlags.Unproved);
            _proof.KeepVerdicts(code, isProved);
            using (code.When(code.Call(contradicts), "contradicted"))
            {
                flags.Raise(StatusFlags.AssumptionBroken);
                using (code.Briefly(code[Contradictions].Value < Op.Index(int.MaxValue)))
                    code[Contradictions].Value += 1;
            }

            if (learn is not null) code.Run(learn, _input);
            Torques?.Remember(code, _search.Command);
            var input = code.First(_input, Count);
            flags.Raise(StatusFlags.Modified, !Op.All(input.Zip(nominal, Op.Same)));
            flags.Raise(StatusFlags.Saturated, InputLimits.AnyIsReached(_frame.Spec, input));
            code.Cells(LastState).Assign(_frame.X);
            code.Cells(LastInput).Assign(input);
            code.Cells(LastNominal).Assign(nominal);
        }

        using (code.Otherwise("refused"))
        {
            flags.Refuse();
            _proof.Forget(code);
            Torques?.Forget?.Invoke(code);
        }

        Queue.Push(code, code.Cells(LastInput).Values());
        code.Fill(Ports.InputOut, code.Cells(LastInput).Values());
        code.Return(flags.Status.Value);
        return code.Finish(
            "One step: the input nearest to the nominal one that keeps the arm clear, and its proof.", Hints.Leads);
    }

    private Op WithinLimits(Op value, int joint)
    {
        var (low, high) = InputLimits.Of(_frame.Spec.Inputs[joint]);
        return Op.Clamp(value, low, high);
    }

    private Procedure AddLook()
    {
        var (reaches, code) = (_search.Contacts.AddReaches(), Module.Begin("Look"));
        code.Run(_proof.Contacts.Place);
        code.Run(reaches, code.At(_proof.Contacts.Blur, 0));
        code.Run(_frame.ListContacts);
        return code.Finish("Places the arm, and lists the pairs that are near.");
    }

    /// <summary>Turns the candidate from the nominal input into the one that the rows allow.</summary>
    private Procedure AddSearch()
    {
        var (find, accelerate) = (_search.Add(Torques), Torques?.AddAccelerations(_search.Wanted));
        var code = Module.Begin("FindInput");
        if (accelerate is null)
        {
            code.Store(_search.Wanted, code.First(_input, Count));
        }
        else
        {
            code.Store(_input,
                code.LetAll(Ports.Input.Locals("limited"), code.First(_input, Count).Select(WithinLimits)));
            code.Run(accelerate, _input);
        }

        var status = code.Call("status", find);
        var command = code.First(_search.Command, Count);
        using (Torques is null
            ? default
            : code.When(!Op.All(command.Zip(code.First(_search.Wanted, Count), Op.Same)), "changed"))
        {
            var input = Torques is null ? command : code.LetAll(Ports.Input.Locals("effort"),
                Vectors.Each(Count, j => Torques.EffortOf(code, j, command)));
            code.Store(_input,
                input.Select((value, j) => WithinLimits(value, j) + Op.Call(Intrinsic.ZeroIfFinite, value)));
        }

        code.Return(status);
        return code.Finish("Moves the candidate from the nominal input to the nearest one that the rows allow.");
    }

    private Procedure AddProve()
    {
        var code = Module.Begin("ProveInput");
        if (!_frame.Robot.HasSpeeds)
        {
            var slower = Module.Array("Slower", Count);
            using (code.Briefly(_proof.Proves(code, _input))) code.Return(Op.True);
            var share = code.Declare("share", 1);
            using (code.Loop("halving", Halvings + 1, out var halving))
            {
                share.Value = Op.Select(halving < Halvings, 0.5 * share.Value, 0);
                code.Store(slower, code.First(_input, Count).Select(speed => share.Value * speed));
                using var holds = code.When(_proof.Proves(code, slower), "holds");
                code.Store(_input, code.First(slower, Count));
                code.Return(Op.True);
            }

            code.Remark("Not even a stop is surely safe, so the arm follows the rows, which move it away.");
        }

        if (Torques is not null)
        {
            var isEasy = _proof.Proves(code, _input, TorqueMotion.FewPieces);
            Torques.AdjustPace(code, isEasy);
            using (code.Briefly(isEasy)) code.Return(Op.True);
        }

        code.Return(_proof.Proves(code, _input, Torques is null ? null : TorqueMotion.ManyPieces));
        return code.Finish(_frame.Robot.HasSpeeds
            ? "Whether every barrier surely holds while the candidate acts."
            : "Whether every barrier surely holds while the candidate acts, after slowing it down if need be.");
    }
}
