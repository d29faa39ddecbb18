using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// Encloses the <see cref="Motion"/> under torque, by the kinetic energy of the speeds' departure e from their
/// measurement v̂. With V = √(eᵀM(q)e), V' ≤ ‖r‖ + λV: r is the net effort at speeds v̂, in the norm of M⁻¹, and λ
/// comes from how fast M changes. docs/robot-proof.md derives it. Damping only takes energy, so it may be stiff.
/// </summary>
internal sealed class TorqueMotion
{
    private const int Attempts = 4;

    // The first spread that is tried, in travels; and how far the next goes past what the last one found.
    private const double FirstShare = 0.1, Widening = 1.5;

    // Up to here, eˣ ≤ 1 + x + x².
    private const double MostExponent = 1.75;

    private readonly RobotFrame _frame;
    private readonly Motion _motion;
    private readonly DynamicsRoutines _dynamics;
    private readonly Variable _box, _vector, _mobilities, _softenings, _trials;

    public TorqueMotion(RobotFrame frame, Motion motion)
    {
        (_frame, _motion, _dynamics) = (frame, motion, new(frame.Module, frame.Robot, Scalar.Interval));
        _box = Module.Array("Tube", 2 * Count, Scalar.Interval);
        _vector = Module.Array("NetEfforts", Count, Scalar.Interval);
        _mobilities = Module.Array("Mobilities", Count);
        _softenings = Module.Array("Softenings", Count);
        _trials = Module.Array("TrialSpreads", Count);
    }

    private Module Module => _frame.Module;

    private int Count => _frame.JointCount;

    private double Hold => _frame.Tuning.Hold;

    /// <summary>Adds the routine that takes the input. Where it finds no enclosure, it leaves the spreads infinite.</summary>
    public Procedure Add()
    {
        var (input, mobilities) = (Library.Reads("input"), AddMobilities());
        var (net, code) = (AddNetEffort(input), Module.Begin("EncloseMotion", input));
        code.Run(mobilities);
        var (joints, travels) = (_frame.Robot.Joints, code.First(_frame.Now, Count, skipped: Count).Select(speed => Hold * speed).ToList());
        var roots = _frame.Robot.Leverage().MassRoots(_frame.Robot.Masses())
            .Select((root, j) => PairGroup.Above(root + Math.Sqrt(joints[j].Armature)));
        var start = code.Let("startEnergy", Op.Dot(roots, Vectors.Each(Count, j => _motion.DoubtOf(code, Count + j))).Raised());
        var turning = code.Let("turning", Op.Dot(code.First(_softenings, Count), travels.Select(Op.Abs)).Raised());
        code.Store(_trials, travels.Select((travel, j) => _frame.Tuning.Buffers[j] + (FirstShare * Op.Abs(travel))));

        using (code.Loop("attempt", Attempts, out _))
        {
            code.Remark("All through the tube, √(xᵀM(q)x) is at least this share of what it is at the tube's middle.");
            var firm = code.Let("firm", 1 - ((0.5 * turning) + Op.Dot(code.First(_softenings, Count), code.First(_trials, Count))).Raised().Raised());
            var exponent = code.Let("exponent", turning / firm);
            code.Break(!((firm >= 0.125) & (exponent <= MostExponent)));
            var gain = code.Let("gain", (1 + exponent + (exponent * exponent)).Raised().Raised() / firm);
            var work = code.Let("work", Hold * code.Call("netEffort", net, input) / firm);
            var (speed, drift) = (code.Let("speed", gain * (start + work)), code.Let("drift", Hold * gain * (start + (0.5 * work))));
            for (var j = 0; j < Count; j++)
            {
                _motion.Set(code, j, travels[j], _motion.DoubtOf(code, j) + (drift * code.At(_mobilities, j)).Raised());
                _motion.Set(code, Count + j, 0, (speed * code.At(_mobilities, j)).Raised());
            }

            code.Remark("No motion can be the first to leave a tube that holds the result strictly inside.");
            using (code.Briefly(Op.All(code.First(_motion.Spread, Count).Zip(code.First(_trials, Count), (found, tried) => found < tried))))
                code.Return();
            code.Store(_trials, code.First(_motion.Spread, Count).Select(found => Widening * found));
        }

        using (code.Loop("state", 2 * Count, out var state))
            (code[_motion.Travel, state].Value, code[_motion.Spread, state].Value) = (0, Op.Infinity);
        return code.Finish("Bounds where each joint can be while these efforts act, for every payload and disturbance.");
    }

    /// <summary>Where a joint would be after some of the sample, at its measured speed.</summary>
    private Op Coasting(Routine code, int joint, Op time) =>
        code.At(_frame.Now, joint).As(Scalar.Interval) + (code.At(_frame.Now, Count + joint) * time);

    private Procedure AddMobilities()
    {
        var slopes = Module.Rows("MassSlopes",
            _frame.Robot.Leverage().MassSlopes(_frame.Robot.Masses()).Select(row => row.Select(PairGroup.Above)));
        var (mass, code) = (_dynamics.Mass, Module.Begin("BoundMobilities"));
        code.Store(_box, Vectors.Each(Count, j => Coasting(code, j, IntervalLowering.Near(Hold / 2))));
        code.Run(_dynamics.FillMass, _box);
        code.Run(mass.Factor);
        code.Clear(_softenings);
        using (code.Loop("joint", Count, out var joint))
        {
            code.Clear(_vector);
            code[_vector, joint].Value = 1;
            var mobility = code.Let("mobility", Op.Sqrt(code.Call("diagonal", mass.InverseNorm, _vector).High).Raised());
            code[_mobilities, joint].Value = mobility;
            using (code.Loop("other", Count, out var other)) code[_softenings, other].Value += mobility * slopes[(joint * Count) + other];
        }

        return code.Finish("Half-way through the sample: bounds on √(M⁻¹)ⱼⱼ, and on the share by which each joint changes √M.");
    }

    private Procedure AddNetEffort(Variable input)
    {
        var (code, mass) = (Module.Begin("BoundNetEffort", input), _frame.Robot.Payload?.Mass ?? default);
        for (var j = 0; j < Count; j++)
        {
            code[_box, j].Value = Coasting(code, j, IntervalLowering.Between(0, Hold)) + Op.Interval(-code.At(_trials, j), code.At(_trials, j));
            code[_box, Count + j].Value = code.At(_frame.Now, Count + j);
        }

        code.Run(_dynamics.Efforts, _box, IntervalLowering.Between(mass.Low, mass.High), _vector);
        foreach (var (joint, j) in _frame.Robot.Joints.Select((joint, j) => (joint, j)))
        {
            var push = IntervalLowering.Between(joint.Disturbance.Low, joint.Disturbance.High);
            code[_vector, j].Value = IntervalLowering.Sum([input[j] - code.At(_vector, j), push]);
        }

        code.Return(Op.Sqrt(code.Call("squared", _dynamics.Mass.InverseNorm, _vector).High).Raised());
        return code.Finish("The most that the net effort can be over the tube, in the norm of M⁻¹.");
    }
}
