using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>A robot's <see cref="Dynamics"/> as routines, on numbers or on intervals.</summary>
internal sealed class DynamicsRoutines
{
    private readonly Module _module;
    private readonly RobotSpec _robot;
    private readonly Scalar _type;
    private readonly Variable _state, _payload;

    public DynamicsRoutines(Module module, RobotSpec robot, Scalar type)
    {
        (_module, _robot, _type) = (module, robot, type);
        (_state, _payload) = (Variable.Parameter("state", DataType.Array(type)), Variable.Parameter("payload", type));
        Mass = new(module, type == Scalar.Number ? "mass matrix" : "enclosed mass matrix", Count, type);
        Efforts = AddEfforts();
        FillMass = AddFillMass();
    }

    public SymmetricSolver Mass { get; }

    /// <summary>
    /// (state, payload, accelerations, efforts): the inverse dynamics, with damping and armatures. On intervals it is
    /// for no acceleration, and takes none.
    /// </summary>
    public Procedure Efforts { get; }

    /// <summary>
    /// (state, payload): sets all of <see cref="Mass"/>. On intervals it is for the lightest payload, and takes none.
    /// </summary>
    public Procedure FillMass { get; }

    private Arm Arm => _robot.Arm;

    private int Count => _robot.Joints.Count;

    private bool Encloses => _type == Scalar.Interval;

    private Dynamics At(Routine code, bool isLightest, out Posture posture)
    {
        var mass = _robot.Payload?.Mass ?? default;
        posture = new(Arm, code.Reals(code.First(_state, Count)));
        return new(posture,
            _robot.Inertias(isLightest || mass.Width == 0 ? mass.Low : code.Reals([_payload.Value])[0]));
    }

    private Procedure AddEfforts()
    {
        var (given, efforts) =
            (Library.Reads("accelerations"), Variable.Parameter("efforts", DataType.Array(_type), Passing.Ref));
        var code = Encloses
            ? _module.Begin("EncloseBiasEfforts", _state, _payload, efforts)
            : _module.Begin("InverseDynamics", _state, _payload, given, efforts);
        var speeds = code.Reals(code.First(_state, Count, skipped: Count));
        var accelerations = Encloses ? new Real[Count] : code.Reals(code.First(given, Count));
        var rigid = At(code, isLightest: false, out _).Efforts(speeds, accelerations);
        code.Store(efforts, code.Fit(_robot.Joints
            .Select((joint, j) => rigid[j] + (joint.Damping * speeds[j]) + (joint.Armature * accelerations[j])).Ops()));
        return code.Finish(Encloses
            ? "Holds the efforts that keep the speeds as they are, by the recursive Newton-Euler algorithm."
            : "The efforts that give these accelerations, by the recursive Newton-Euler algorithm.", Hints.KeepApart);
    }

    private Procedure AddFillMass()
    {
        var prefix = Encloses ? "Enclosed " : "";
        var screws = _module.Array(prefix + "axes and wrenches", 2 * Screw.Size * Arm.Bodies.Count, _type);
        var find = Encloses
            ? _module.Begin("EncloseUnitWrenches", _state)
            : _module.Begin("FindUnitWrenches", _state, _payload);
        var wrenches = At(find, isLightest: Encloses, out var posture).UnitWrenches();
        find.Store(screws,
            find.Fit(Arm.Moving.SelectMany(body => posture.AxisOf(body).Parts.Concat(wrenches[body].Parts)).Ops()));
        var procedure = find.Finish(
            "For each body: its axis, and the wrench that gives all that it carries a unit acceleration.",
            Hints.KeepApart);

        var pairs = Arm.Moving.SelectMany(body => Arm.PathToBase(body).Select(carrier => (body, carrier))).ToList();
        var bodies = _module.Indices(prefix + "bodies and carriers",
            pairs.SelectMany(pair => new[] { pair.body - 1, pair.carrier - 1 }));
        var joints = _module.Indices(prefix + "joints of bodies", Arm.Moving.Select(body => Arm.Bodies[body].Joint));
        var code = _module.Begin(Encloses ? "EncloseMassMatrix" : "FindMassMatrix", [.. procedure.Parameters]);
        code.Run(procedure, [.. procedure.Parameters.Select(parameter => (Argument)parameter)]);
        code.Clear(Mass.Matrix);
        for (var j = 0; j < Count; j++)
        {
            if (_robot.Joints[j].Armature is > 0 and var armature)
                code[Mass.Matrix, j * (Count + 1)].Value = Encloses ? IntervalLowering.Near(armature) : armature;
        }

        using (code.Loop("pair", pairs.Count, out var pair))
        {
            var (body, carrier) = (code.Let("body", bodies[2 * pair]), code.Let("carrier", bodies[(2 * pair) + 1]));
            var entry = code.Let("entry", Op.Dot(
                code.Row(screws, 2 * carrier, Screw.Size).Values(),
                code.Row(screws, (2 * body) + 1, Screw.Size).Values()));
            var (j, k) = (code.Let("j", joints[body]), code.Let("k", joints[carrier]));
            code[Mass.Matrix, (j * Count) + k].Value += entry;
            using (code.Briefly(carrier < body)) code[Mass.Matrix, (k * Count) + j].Value += entry;
        }

        return code.Finish("M(q), by the composite rigid body algorithm.");
    }
}
