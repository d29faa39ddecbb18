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
    /// <summary>
    /// The pieces that a sample is cut into, at first and where that proves too little. A wide tube loosens r, which
    /// widens the tube, and short pieces break that loop. They are powers of two, so that their lengths are exact.
    /// </summary>
    public const int FewPieces = 2, ManyPieces = 8;

    // How many tubes may fail, and how far each goes past what the last net effort would need.
    private const int Attempts = 6;
    private const double Widening = 1.5;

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

    /// <summary>
    /// Adds the routine that takes the input and a count of pieces. Where it finds no enclosure, the spreads are
    /// infinite.
    /// </summary>
    public Procedure Add()
    {
        var (input, pieces, mobilities) = (Library.Reads("input"), ArrayCode.IndexIn("pieces"), AddMobilities());
        var (net, code) = (AddNetEffort(input), Module.Begin("EncloseMotion", input, pieces));
        code.Run(mobilities);
        var travels = code.First(_frame.Now, Count, skipped: Count).Select(speed => Hold * speed).ToList();
        var turning = code.Let("turning", Op.Dot(code.First(_softenings, Count), travels.Select(Op.Abs)).Raised());
        var share = code.Let("share", 1 / pieces.Value.As(Scalar.Number));
        var length = code.Let("length", Hold * share);

        code.Remark("Bounds on V and on the integral of ‖e‖, at the end of the pieces so far.");
        var (energy, drift) = (code.Declare("energy", StartEnergy(code)), code.Declare("drift", 0));
        var (guess, leastFirm) = (code.Declare("guess", _frame.Tuning.Unbalance), code.Declare("leastFirm", 1));
        var done = code.Declare("done", Op.Index(0));
        using (code.Loop("attempt", pieces.Value + Attempts, out _))
        {
            var trial = code.Let("trial", drift.Value + (Widening * length * (energy.Value + (length * guess.Value))));
            code.Store(_trials, Vectors.Each(Count, j => SpreadOf(code, j, trial)));

            code.Remark("All through the tube, √(xᵀM(q)x) is at least this share of what it is at the middle.");
            var softening = (0.5 * turning) + Op.Dot(code.First(_softenings, Count), code.First(_trials, Count));
            var firm = code.Let("firm", 1 - softening.Raised().Raised());
            var exponent = code.Let("exponent", share * turning / firm);
            code.Break(!((firm >= 0.125) & (exponent <= MostExponent)));
            var growth = code.Let("growth", (1 + exponent + (exponent * exponent)).Raised().Raised());
            guess.Value = code.Call("netEffort", net, input, done.Value.As(Scalar.Number), length) / firm;
            var work = code.Let("work", length * guess.Value);
            var found =
                code.Let("found", (drift.Value + (length * growth * (energy.Value + (0.5 * work)) / firm)).Raised());

            code.Remark("No motion can be the first to leave a tube that holds the result strictly inside.");
            code.Continue(!(found.Raised() < trial));
            energy.Value = (growth * (energy.Value + work)).Raised();
            (drift.Value, leastFirm.Value) = (found, Op.Lesser(leastFirm.Value, firm));
            done.Value += 1;
            code.Break(Op.Same(done.Value, pieces.Value));
        }

        using (code.Briefly(done.Value < pieces.Value)) energy.Value = Op.Infinity;
        using (code.Briefly(done.Value < pieces.Value)) drift.Value = Op.Infinity;
        for (var j = 0; j < Count; j++)
        {
            _motion.Set(code, j, travels[j], SpreadOf(code, j, drift.Value));
            _motion.Set(code, Count + j, 0, (energy.Value / leastFirm.Value * code.At(_mobilities, j)).Raised());
        }

        return code.Finish(
            "Bounds where each joint can be while these efforts act, for every payload and disturbance.");
    }

    private Op SpreadOf(Routine code, int joint, Op drift) =>
        (_motion.DoubtOf(code, joint) + (drift * code.At(_mobilities, joint))).Raised();

    /// <summary>V of the errors in the measured speeds.</summary>
    private Op StartEnergy(Routine code)
    {
        var roots = _frame.Robot.Leverage().MassRoots(_frame.Robot.Masses())
            .Select((root, j) => PairGroup.Above(root + Math.Sqrt(_frame.Robot.Joints[j].Armature)));
        return Op.Dot(roots, Vectors.Each(Count, j => _motion.DoubtOf(code, Count + j))).Raised();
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
            var mobility =
                code.Let("mobility", Op.Sqrt(code.Call("diagonal", mass.InverseNorm, _vector).High).Raised());
            code[_mobilities, joint].Value = mobility;
            using (code.Loop("other", Count, out var other))
                code[_softenings, other].Value += mobility * slopes[(joint * Count) + other];
        }

        return code.Finish(
            "Half-way through the sample: bounds on √(M⁻¹)ⱼⱼ, and on the share by which each joint changes √M.");
    }

    private Procedure AddNetEffort(Variable input)
    {
        var (piece, length) = (ArrayCode.NumberIn("piece"), ArrayCode.NumberIn("length"));
        var (code, mass) =
            (Module.Begin("BoundNetEffort", input, piece, length), _frame.Robot.Payload?.Mass ?? default);
        var time = code.Let("time", length.Value * Op.Interval(piece.Value, piece.Value + 1));
        for (var j = 0; j < Count; j++)
        {
            code[_box, j].Value = Coasting(code, j, time)
                + Op.Interval(-code.At(_trials, j), code.At(_trials, j));
            code[_box, Count + j].Value = code.At(_frame.Now, Count + j);
        }

        code.Run(_dynamics.Efforts, _box, IntervalLowering.Between(mass.Low, mass.High), _vector);
        foreach (var (joint, j) in _frame.Robot.Joints.Select((joint, j) => (joint, j)))
        {
            var push = IntervalLowering.Between(joint.Disturbance.Low, joint.Disturbance.High);
            code[_vector, j].Value = IntervalLowering.Sum([input[j] - code.At(_vector, j), push]);
        }

        code.Return(Op.Sqrt(code.Call("squared", _dynamics.Mass.InverseNorm, _vector).High).Raised());
        return code.Finish("The most that the net effort can be over a piece's tube, in the norm of M⁻¹.");
    }
}
