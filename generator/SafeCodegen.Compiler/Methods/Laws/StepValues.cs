using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// What every method's constraint is stated in. The unknown is the command v = λ̂∘u = feedback + r rather than r:
/// the distance to the wish is the same, and the kinks are at 0.
/// </summary>
internal sealed class StepValues
{
    public StepValues(Routine code, ControllerModel model, Memory memory, StepFlags verdict)
    {
        (Code, Model, Memory, StepFlags) = (code, model, memory, verdict);
        Theta = Estimates.OfTheta(code, model, memory, memory.Theta);
        Lambda = Estimates.OfLambda(code, model, memory, memory.Lambda);
        code.Remark("The estimates, and the error e = x − x_m.");
        code.LetAll(model.Theta.Locals("estimate"), Theta.Values);
        code.LetAll(model.Input.Locals("gain"), Lambda.Values);
        ReferenceState = code.LetAll(model.State.Locals("model"), code.Cells(memory.Model).Values());
        Error = code.LetAll(model.State.Locals("error"), model.X.Minus(ReferenceState));
        ErrorSquared = code.Let("errorSquared", Op.Dot(Error, Error));

        code.Remark("The command v = λ̂∘u that the wish asks for: Kx + F(x)θ̂ + r*.");
        KnownTerm = code.LetAll(model.Input.Locals("known term"), model.Spec.Matched.KnownTerm.Select(model.Lowering.Of));
        var learned = model.Spec.Matched.F.Select(row => model.Lowering.Dot(row, Theta.Values));
        Feedback = code.LetAll(model.Input.Locals("feedback"), model.Linear.K.Times(model.X).Plus(learned).Plus(KnownTerm));
        InverseLambda = code.LetAll(model.Input.Locals("inverse gain"), Lambda.Values.Select(gain => 1 / gain));
        Command = new(this);
        Caution = code.Declare("caution", 0);
    }

    public Routine Code { get; }

    public ControllerModel Model { get; }

    public Memory Memory { get; }

    public StepFlags StepFlags { get; }

    public Estimates Theta { get; }

    public Estimates Lambda { get; }

    public IReadOnlyList<Op> InverseLambda { get; }

    /// <summary>x_m.</summary>
    public IReadOnlyList<Op> ReferenceState { get; }

    public IReadOnlyList<Op> Error { get; }

    public Op ErrorSquared { get; }

    public Op ErrorNorm => Code.Name("errorNorm", Op.Sqrt(ErrorSquared));

    /// <summary>d(x).</summary>
    public IReadOnlyList<Op> KnownTerm { get; }

    /// <summary>Kx + F(x)θ̂ + d(x).</summary>
    public IReadOnlyList<Op> Feedback { get; }

    public NearestCommand Command { get; }

    /// <summary>Δ or β.</summary>
    public Cell Caution { get; }

    /// <summary>F(x)ᵀ·weights.</summary>
    public Op[] ThroughF(IReadOnlyList<Op> weights) =>
        Vectors.Each(Model.Theta.Count, k => Model.Lowering.Dot(Model.Spec.Matched.F.Select(row => row[k]), weights));

    /// <summary>w = gB.</summary>
    public Op[] Grip(BarrierValue barrier) => Code.LetAll(Model.Input.Locals("grip"), Model.Linear.B.Transpose().Times(barrier.Gradient));

    /// <summary>How the barrier changes with no input: g·Ax, and its own motion.</summary>
    public Op Drift(BarrierValue barrier, IReadOnlyList<Op> state) =>
        Code.Let("drift", Op.Dot(barrier.Gradient, Code.Fit(Model.Linear.A.Times(state))) + barrier.Rate);
}
