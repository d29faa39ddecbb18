using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// Builds what <c>Track</c> steps with. The joints' aim is the least speeds that move the outputs as wanted, by damped
/// least squares. It has no part in the null space, so steering the speeds to it damps the null motion.
/// </summary>
internal sealed class RobotTracking
{
    // As shares of the square of what the joints can do to an output: at no error, and added by one that is out of
    // reach.
    private const double LeastDamping = 1e-4, DampingOfErrors = 0.05;
    private const int Postures = 16;

    private readonly RobotFrame _frame;
    private readonly TorqueLayer? _torques;
    private readonly Procedure _steer;

    public RobotTracking(RobotFrame frame, TorqueLayer? torques, InputQueue queue)
    {
        (_frame, _torques) = (frame, torques);
        _steer = AddSteer(queue);
    }

    private int Order => _frame.Robot.HasSpeeds ? 2 : 1;

    private Ports Ports => _frame.Ports;

    private int Count => _frame.JointCount;

    private IReadOnlyList<Expr> Outputs => [.. _frame.Design.Outputs.Select(output => output.Value)];

    public PathTracking Path => new(Order, _steer);

    public Procedure AddForSetPoint()
    {
        var still = _frame.Module.Numbers("NoDerivatives", new double[Order * Outputs.Count]);
        var code = _frame.Module.Begin("InputForSetPoint", Ports.StateIn, Ports.SetPointIn, Ports.ReferenceOut);
        code.Run(_steer, Ports.StateIn, Ports.SetPointIn, still, Ports.ReferenceOut);
        return code.Finish("The nominal input that takes the outputs to a set point.");
    }

    private Procedure AddSteer(InputQueue queue)
    {
        var (tuning, count) = (_frame.Tuning, Outputs.Count);
        var (rates, aim) = (_frame.Module.Array("OutputRates", count), _frame.Module.Array("Aim", Count));
        var code = _frame.Module.Begin("InputForPath", Ports.StateIn, Ports.SetPointIn, Ports.DerivativesIn,
            Ports.ReferenceOut);
        queue.Predict(code);
        var point = _frame.AtNow(code);
        var (velocity, lead) = (code.First(Ports.DerivativesIn, count), _frame.Spec.Timing.Delay.Low);
        var drifts = Outputs.Select(output => RobotChains.DriftOf(output, _frame.Spec, null)).ToList();
        var ofParameters = new Derivation(_frame.Spec.RatesWith(null));
        var pulls = code.LetAll(Ports.SetPoint.Locals("pull"),
            Outputs.Select((output, i) =>
                tuning.TrackRate * (Ports.SetPointIn[i] + (lead * velocity[i]) - point.Of(output))));
        var toJoints = Outputs.All(output => output is Symbol { Role: SymbolRole.State })
            ? AddPicking(rates, aim)
            : Inverting(code, pulls, rates, aim);

        code.Store(rates,
            code.Fit(Outputs.Select((output, i) => velocity[i] + pulls[i] - point.Of(ofParameters.Of(output)))));
        code.Run(toJoints);
        code.Remark("All joints slow down alike, so that the outputs keep their direction.");
        var excess =
            Op.Reduce([.. code.First(aim, Count).Select((speed, j) => Op.Abs(speed) / tuning.Speeds[j])], Op.Greater);
        var share = code.Let("share", 1 / Op.Greater(1, excess));
        var input = code.LetAll(Ports.Input.Locals("aim"), code.First(aim, Count).Select((speed, j) =>
            Order == 1 ? Op.Clamp(share * speed, -tuning.Speeds[j], tuning.Speeds[j])
                + Op.Call(Intrinsic.ZeroIfFinite, speed) : share * speed));
        if (Order == 2)
        {
            code.Store(rates, code.Fit(drifts.Select((drift, i) =>
                Ports.DerivativesIn[count + i] - point.Of(RobotChains.DriftOf(drift, _frame.Spec, null)))));
            code.Run(toJoints);
            input = Driving(code, Vectors.Each(Count, j =>
                (share * code.At(aim, j)) + (tuning.DampingRate * (input[j] - code.At(_frame.Now, Count + j)))));
        }

        code.Fill(Ports.ReferenceOut, input);
        return code.Finish("The nominal input that takes the outputs along a path.");
    }

    /// <summary>The input that gives these accelerations.</summary>
    private Op[] Driving(Routine code, Op[] accelerations)
    {
        if (_torques is null) return accelerations;
        var (wanted, efforts) =
            (_frame.Module.Array("AimedAccelerations", Count), _frame.Module.Array("AimedEfforts", Count));
        code.Store(wanted, accelerations.Select((value, j) =>
            Op.Clamp(value, -_frame.Tuning.Commands[j], _frame.Tuning.Commands[j])
                + Op.Call(Intrinsic.ZeroIfFinite, value)));
        _torques.SetMidway(code);
        code.Run(_torques.Dynamics.Efforts, _torques.Midway, _frame.Payload(code), wanted, efforts);
        return Vectors.Each(Count, j =>
            code.At(efforts, j) + (_torques.Drag(j) * code.At(wanted, j)) - _torques.DragCounted(code, j));
    }

    private Procedure AddPicking(Variable rates, Variable aim)
    {
        var code = _frame.Module.Begin("RatesOfJoints");
        code.Clear(aim);
        for (var i = 0; i < Outputs.Count; i++) code[aim, ((Symbol)Outputs[i]).Index].Value = code.At(rates, i);
        return code.Finish("The joints' rates for the outputs', which are joints.");
    }

    /// <summary>
    /// Factors J·U²·Jᵀ + damping here, with U the joints' speeds, and adds the routine that uses that.
    /// </summary>
    private Procedure Inverting(Routine code, Op[] pulls, Variable rates, Variable aim)
    {
        var (module, count, speeds) =
            (_frame.Module, Outputs.Count, _frame.Robot.Joints.Select(joint => joint.Speed).ToList());
        var (jacobian, gram) =
            (module.Array("Jacobian", count * Count), new SymmetricSolver(module, "Gram matrix", count, Scalar.Number));
        var slopes = Outputs.Select(output => _frame.Spec.States.Take(Count).Zip(speeds, (state, speed) =>
            Digits.Exact(speed) * output.Graph.Derivative(output, state.Symbol)).ToList()).ToList();
        var (scales, point) = (slopes.ConvertAll(UsualSquare), _frame.AtNow(code));
        code.Store(jacobian, code.Fit(slopes.SelectMany(row => row).Select(point.Of)));
        var damping = code.Let("damping", LeastDamping
            + (DampingOfErrors * Op.Lesser(1, Op.Sum(pulls.Zip(scales, (pull, scale) => pull * pull / scale)))));
        using (code.Loop("i", count, out var i))
        using (code.Loop("k", i + 1, out var k))
        {
            code[gram.Matrix, (i * count) + k].Value =
                Op.Dot(code.Row(jacobian, i, Count).Values(), code.Row(jacobian, k, Count).Values());
        }

        for (var i = 0; i < count; i++) code[gram.Matrix, i * (count + 1)].Value += scales[i] * damping;
        code.Run(gram.Factor);

        var (solve, invert) = (gram.Solve, module.Begin("RatesOfJoints"));
        invert.Run(solve, rates);
        invert.Store(aim, speeds.Select((speed, j) =>
            speed * Op.Sum(Vectors.Each(count, i => invert.At(jacobian, (i * Count) + j) * invert.At(rates, i)))));
        return invert.Finish("The least rates of the joints that give the outputs theirs.");
    }

    private double UsualSquare(List<Expr> slopes)
    {
        var (sampler, ranges) = (new Sampler(), _frame.Robot.Postures());
        var squares = Enumerable.Range(0, Postures).Select(_ => sampler.Inside(ranges)).Select(state => slopes
            .Select(slope => slope.Evaluate(symbol => _frame.Spec.ValueAsWritten(symbol, state, [])))
            .Sum(slope => slope * slope));
        var mean = squares.Where(square => square.IsFinite()).DefaultIfEmpty().Average();
        return mean > 1e-20 ? Digits.Nearest(mean, 2) : 1;
    }
}
