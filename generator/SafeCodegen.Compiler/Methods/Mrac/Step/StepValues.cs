using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>
/// What every law's constraint is stated in. The unknown is the command v = λ̂∘u = feedback + r rather than r:
/// the distance to the nominal is the same, and the kinks are at 0.
/// </summary>
internal sealed class StepValues
{
    public StepValues(Routine code, MracFrame frame, MracState state, StepFlags flags)
    {
        (Code, Frame, State, Flags) = (code, frame, state, flags);
        var ports = frame.Ports;
        Theta = state.ThetaIn(code, state.Theta.Value);
        Lambda = state.LambdaIn(code, state.Lambda.Value);
        code.Remark("The estimates, and the error e = x − x_m.");
        code.LetAll(ports.Theta.Locals("estimate"), Theta.Values);
        code.LetAll(ports.Input.Locals("gain"), Lambda.Values);
        ReferenceState = code.LetAll(ports.State.Locals("model"), code.Cells(state.ReferenceState).Values());

        // The lag of a smoothed state would undo the damping of the adaptation.
        Error = code.LetAll(ports.State.Locals("error"), frame.X.Minus(ReferenceState));
        ErrorSquared = code.Let("errorSquared", Op.Dot(Error, Error));
        ErrorNorm = code.Let("errorNorm", Op.Sqrt(ErrorSquared));

        code.Remark("The nominal command v = λ̂∘u: Kx + F(x)θ̂ + d(x) + r*.");
        KnownTerm = code.LetAll(ports.Input.Locals("known term"), frame.Plant.KnownTerm.Select(frame.AsSeen.Of));
        Learned = [.. frame.Plant.F.Select(row => frame.AsSeen.Dot(row, Theta.Values))];
        Feedback = code.LetAll(ports.Input.Locals("feedback"), frame.Linear.K.Times(frame.Seen.Values).Plus(Learned).Plus(KnownTerm));
        InverseLambda = code.LetAll(ports.Input.Locals("inverse gain"), Lambda.Values.Select(gain => 1 / gain));
        Command = new(this);
        Caution = code.Declare("caution", 0);
    }

    public Routine Code { get; }

    public MracFrame Frame { get; }

    public MracState State { get; }

    public StepFlags Flags { get; }

    public Estimates Theta { get; }

    public Estimates Lambda { get; }

    public IReadOnlyList<Op> InverseLambda { get; }

    /// <summary>x_m.</summary>
    public IReadOnlyList<Op> ReferenceState { get; }

    public IReadOnlyList<Op> Error { get; }

    public Op ErrorSquared { get; }

    public Op ErrorNorm { get; }

    /// <summary>d(x).</summary>
    public IReadOnlyList<Op> KnownTerm { get; }

    /// <summary>F(x)θ̂.</summary>
    public IReadOnlyList<Op> Learned { get; }

    /// <summary>Kx + F(x)θ̂ + d(x).</summary>
    public IReadOnlyList<Op> Feedback { get; }

    public NearestCommand Command { get; }

    /// <summary>Δ or β; of separate constraints, the largest.</summary>
    public Cell Caution { get; }

    public void NoteCaution(Op value) =>
        Caution.Value = Frame.Design.Combine == Combination.Separate ? Op.Greater(Caution.Value, value) : value;

    /// <summary>F(x)ᵀ·weights.</summary>
    public Op[] ThroughF(IReadOnlyList<Op> weights) =>
        Vectors.Each(Frame.Ports.Theta.Count, k => Frame.AsSeen.Dot(Frame.Plant.F.Select(row => row[k]), weights));

    /// <summary>w = gB, which is L_g h̄.</summary>
    public Op[] Authority(BarrierValue barrier) =>
        Code.LetAll(Frame.Ports.Input.Locals("authority"), Frame.Linear.B.Transpose().Times(barrier.Gradient));

    /// <summary>wF(x), by which each of θ slows the barrier, and its product with θ̂.</summary>
    public (Op[] ByTheta, Op Expected) LoadAlong(IReadOnlyList<Op> authority)
    {
        var load = Code.LetAll(Frame.Ports.Theta.Locals("load"), ThroughF(authority));
        return (load, Code.Let("expectedLoad", Op.Dot(load, Theta.Values)));
    }

    /// <summary>How the barrier changes with no input: g·Ax, and its own motion.</summary>
    public Op Drift(BarrierValue barrier, IReadOnlyList<Op> state) =>
        Code.Let("drift", Op.Dot(barrier.Gradient, Code.Fit(Frame.Linear.A.Times(state))) + barrier.TimeSlope);
}
