using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Robots;
using static SafeCodegen.Compiler.Methods.Robot.ArrayCode;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// The pairs that are near. A contact has the wrench of a unit force that pushes its sphere straight away from the
/// other part. That part is convex, so the gap grows by at least the sphere's travel along that force.
/// </summary>
internal sealed class ContactList
{
    private readonly Module _module;
    private readonly RobotDesign _design;
    private readonly Placement _placement;
    private readonly Variable _count, _wrenches, _gaps, _groups, _barriers, _signs, _bodies;

    public ContactList(Module module, RobotDesign design, Placement placement, int capacity)
    {
        (_module, _design, _placement, Capacity) = (module, design, placement, capacity);
        _count = module.Array("ContactCount", 1, Scalar.Index);
        _wrenches = module.Array("ContactWrenches", Screw.Size * capacity);
        _gaps = module.Array("ContactGaps", capacity);
        _groups = module.Array("ContactGroups", capacity, Scalar.Index);
        _barriers = module.Array("ContactBarriers", capacity, Scalar.Index);
        _signs = module.Rows("Signs", design.Groups.Select(group => group.Signs));
        _bodies =
            module.Indices("BodiesOfGroups", design.Groups.SelectMany(group => new[] { group.Body, group.Other }));
        Levers = module.Rows("Levers", design.Groups.Select(group => group.Levers));
        Radii = module.Numbers("Radii", design.Robot.Spheres.Select(sphere => sphere.Ball.Radius));
        Reaches = module.Array("Reaches", design.Groups.Count);
        Add = AddAdd();
    }

    public int Capacity { get; }

    public Variable Radii { get; }

    /// <summary>A row for each group.</summary>
    public Variable Levers { get; }

    /// <summary>By group: every pair whose gap may be less than this gets listed. Set it first.</summary>
    public Variable Reaches { get; }

    /// <summary>(sphere, group, barrier, the three parts of the unit force, gap).</summary>
    public Procedure Add { get; }

    private Arm Arm => _design.Robot.Arm;

    public void Clear(Routine code) => code[_count, 0].Value = 0;

    public Closer Each(Routine code, out Op contact) =>
        code.Loop("contact", code.Let("count", code.At(_count, 0)), out contact);

    /// <summary>No more than the gap between the centres as they are placed, whatever rounding did.</summary>
    public Op GapOf(Routine code, Op contact) => code.At(_gaps, contact);

    public Op GroupOf(Routine code, Op contact) => code.At(_groups, contact);

    public Op BarrierOf(Routine code, Op contact) => code.At(_barriers, contact);

    /// <summary>Σ lever·amount over the joints.</summary>
    public Op Sweep(Routine code, Op group, IEnumerable<Op> amounts) =>
        Op.Dot(code.Row(Levers, group, Arm.Joints.Count).Values(), amounts);

    /// <summary>The gap's rate at the placement's twists.</summary>
    public Op RateOf(Routine code, Op contact, Op group)
    {
        var (body, other) = (code.Let("body", _bodies[2 * group]), code.Let("other", _bodies[(2 * group) + 1]));
        return Op.Dot(WrenchOf(code, contact), TwistOf(body).Minus(TwistOf(other)));

        Op[] TwistOf(Op index) => code.Row(_placement.Twists, index, Screw.Size).Values();
    }

    /// <summary>∂gap/∂position, by joint.</summary>
    public Op[] SlopesOf(Routine code, Op contact, Op group)
    {
        var wrench = WrenchOf(code, contact);
        return [.. Arm.Joints.Select((_, joint) =>
            Op.Sum(Arm.Moving.Where(body => Arm.Bodies[body].Joint == joint).Select(body =>
            SignOf(group, body) * Op.Dot(wrench, code.Row(_placement.Axes, body, Screw.Size).Values()))))];
    }

    /// <summary>Of a body in a group: see <see cref="PairGroup.Signs"/>.</summary>
    public Op SignOf(Op group, Op body) => _signs[(group * Arm.Bodies.Count) + body];

    public Op[] WrenchOf(Routine code, Op contact) => code.Row(_wrenches, contact, Screw.Size).Values();

    private Procedure AddAdd()
    {
        var (sphere, group, barrier, gap) = (IndexIn("sphere"), IndexIn("group"), IndexIn("barrier"), NumberIn("gap"));
        Variable[] force = [.. Vec3.Axes.Select(axis => NumberIn("away " + axis))];
        var code = _module.Begin("AddContact", [sphere, group, barrier, .. force, gap]);
        var contact = code.Let("contact", code.At(_count, 0));
        var center = code.Vector(code.LetAll(Vec3.Axes, code.Row(_placement.Centers, sphere.Value, 3).Values()));
        var away = code.Vector(force.Select(part => part.Value));
        code.Row(_wrenches, contact, Screw.Size).Assign(new Screw(center.Cross(away), away).Parts.Ops());
        code[_gaps, contact].Value = gap.Value;
        code[_groups, contact].Value = group.Value;
        code[_barriers, contact].Value = barrier.Value;
        code[_count, 0].Value = contact + 1;
        return code.Finish("Lists a pair that is near.");
    }
}
