using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// What is derived from a robot's spec: which pairs are watched, with their bounds, and the filter's gains.
/// </summary>
public sealed record RobotDesign : MethodDesign
{
    internal RobotDesign(Spec spec, ControlMethod method, Pairing pairing)
    {
        (Robot, Method, Pairing, Tuning) = (spec.Robot!, method, pairing, new(spec));
        Groups = PairGroup.Of(Robot, pairing);
        Outputs = spec.Controller.Outputs?.Value
            ?? [.. spec.States.Take(Robot.Joints.Count).Select(state => new NamedExpression(state.Name, state.Symbol))];
        var leverage = Robot.Leverage();
        Reach = PairGroup.Above(
            Robot.Spheres.Select(sphere => leverage.Reach(sphere.Body, sphere.Ball.Center)).DefaultIfEmpty().Max());
    }

    public RobotSpec Robot { get; }

    public override ControlMethod Method { get; }

    public override string Title => "a quadratic program with a row for each pair that is near (CBF-QP)";

    public override double? ConstraintRate => Tuning.Rate;

    public override IReadOnlyList<NamedExpression> Outputs { get; }

    /// <summary>α of the chains that have two links. Null under velocity control.</summary>
    public double? Alpha => Robot.HasSpeeds ? Tuning.Alpha : null;

    public int SphereCount => Robot.Spheres.Count;

    /// <summary>By joint, the speed that the filter keeps under.</summary>
    public IReadOnlyList<double> KeptSpeeds => Tuning.Speeds;

    /// <summary>By joint, the most acceleration that it asks for. Null under velocity control.</summary>
    public IReadOnlyList<double>? KeptAccelerations => Robot.HasSpeeds ? Tuning.Commands : null;

    public IReadOnlyList<LeftOutPair> LeftOut => Pairing.LeftOut;

    /// <summary>
    /// For each obstacle: how many pairs are watched, and the most that the filter keeps one apart at rest.
    /// </summary>
    public IEnumerable<(string Name, int Pairs, double Standoff)> Obstacles => Robot.Obstacles.Select(obstacle => (
        obstacle.Name, CountPairs(obstacle, Pairing.Watched(obstacle)),
        Pairing.Watched(obstacle).Select(GroupOf).Distinct().Select(group => Tuning.Standoff(Groups[group]))
            .DefaultIfEmpty().Max()));

    internal Pairing Pairing { get; }

    internal RobotTuning Tuning { get; }

    internal List<PairGroup> Groups { get; }

    /// <summary>The most that a sphere's centre is from the base's origin.</summary>
    internal double Reach { get; }

    internal static int CountPairs(Obstacle obstacle, IReadOnlyList<Pair> pairs) =>
        pairs.Count * ((obstacle as SphereObstacles)?.Table.Rows.RowCount ?? 1);

    internal int GroupOf(Pair pair) => Groups.FindIndex(group => (group.Body, group.Other) == Pairing.BodiesOf(pair));

    internal override void Check(ControllerDesign design, ConditionList conditions) =>
        RobotStart.Check(design, this, conditions);

    internal override MethodProgram Build(ControllerDesign design) => new RobotProgram(design, this).Build();
}
