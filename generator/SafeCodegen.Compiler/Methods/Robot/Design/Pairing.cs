using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>Two parts of a robot's world that no step keeps apart.</summary>
/// <param name="Link">Some of whose spheres it concerns.</param>
/// <param name="Other">An obstacle, or another link.</param>
/// <param name="Count">How many pairs of spheres, or of a sphere and the obstacle.</param>
public sealed record LeftOutPair(string Link, string Other, LeftOutReason Reason, int Count);

public enum LeftOutReason
{
    /// <summary>Proved, over the joints' ranges.</summary>
    NeverMeet,

    /// <summary>In every posture that was tried.</summary>
    AlwaysOverlap,

    /// <summary>No joint moves the link.</summary>
    Fixed,

    /// <summary>The spec says that they may touch.</summary>
    Excepted,
}

/// <summary>One of the arm's spheres, and another or a fixed obstacle.</summary>
/// <param name="Other">−1 for an obstacle. Otherwise it is on an earlier body.</param>
internal readonly record struct Pair(int Sphere, int Other = -1);

/// <summary>Decides which pairs a step has to watch.</summary>
internal sealed class Pairing
{
    private const int Postures = 256;

    // For the pairs of two bodies. What is not proved apart within this many boxes is watched.
    private const int MostBoxes = 400;

    // Far more than rounding can do to a distance.
    private const double Apart = 1e-6;

    private readonly RobotSpec _robot;
    private readonly Leverage _leverage;
    private readonly CancellationToken _cancellation;
    private readonly List<Vec3[]> _samples;
    private readonly Dictionary<Obstacle, List<Pair>> _watched = [], _measured = [];

    public Pairing(RobotSpec robot, CancellationToken cancellation)
    {
        (_robot, _leverage, _cancellation) = (robot, robot.Leverage(), cancellation);
        var (sampler, ranges) = (new Sampler(), robot.Postures());
        _samples = [.. Enumerable.Range(0, Postures).Select(_ => CentersAt(sampler.InsideOrOnFaces(ranges)))];
        foreach (var obstacle in robot.Obstacles) Sort(obstacle);
    }

    public List<LeftOutPair> LeftOut { get; } = [];

    private IReadOnlyList<ArmSphere> Spheres => _robot.Spheres;

    /// <summary>For a table of spheres, each stands for its pairs with every row.</summary>
    public IReadOnlyList<Pair> Watched(Obstacle obstacle) => _watched[obstacle];

    /// <summary>Those whose least distance is the margin. An obstacle's include those that never meet.</summary>
    public IReadOnlyList<Pair> Measured(Obstacle obstacle) =>
        obstacle is OwnLinks ? _watched[obstacle] : _measured[obstacle];

    /// <summary>The bodies of a pair. An obstacle counts as a part of the base.</summary>
    public (int Body, int Other) BodiesOf(Pair pair) =>
        (Spheres[pair.Sphere].Body, pair.Other < 0 ? Arm.Base : Spheres[pair.Other].Body);

    public double[] LeversOn(Pair pair) =>
        _leverage.On(Spheres[pair.Sphere].Body, Spheres[pair.Sphere].Ball.Center, BodiesOf(pair).Other);

    public Vec3[] CentersAt(IEnumerable<double> positions)
    {
        _cancellation.ThrowIfCancellationRequested();
        var posture = Posture.At(_robot.Arm, positions);
        return [.. Spheres.Select(sphere => posture.FrameOf(sphere.Body) * sphere.Ball.Center)];
    }

    /// <summary>To a table of spheres, it is to its nearest row as written.</summary>
    public double Gap(Obstacle obstacle, Pair pair, Vec3[] centers) => obstacle switch
    {
        OwnLinks => (centers[pair.Sphere] - centers[pair.Other]).Length - Spheres[pair.Other].Ball.Radius,
        SphereObstacles balls =>
            balls.Table.Rows.Rows.Min(row => (centers[pair.Sphere] - new Vec3(row[0], row[1], row[2])).Length - row[3]),
        _ => obstacle.DistanceTo(centers[pair.Sphere]),
    } - Spheres[pair.Sphere].Ball.Radius;

    public (string Link, string Other) NamesOf(Obstacle obstacle, Pair pair) =>
        (Spheres[pair.Sphere].Link, pair.Other < 0 ? obstacle.Name : Spheres[pair.Other].Link);

    private void Sort(Obstacle obstacle)
    {
        var indices = Enumerable.Range(0, Spheres.Count).ToList();
        var pairs = obstacle is OwnLinks
            ? indices.SelectMany(a =>
                indices.Where(b => Spheres[b].Body < Spheres[a].Body).Select(b => new Pair(a, b))).ToList()
            : indices.ConvertAll(sphere => new Pair(sphere));
        if (obstacle is OwnLinks own)
        {
            var excepted = own.Exceptions.SelectMany(links => new[] { links, (links.Item2, links.Item1) }).ToList();
            Drop(LeftOutReason.Excepted, pairs.Where(pair => excepted.Contains(NamesOf(own, pair))));

            // Links that meet at a joint touch with other spheres in each posture.
            Drop(LeftOutReason.AlwaysOverlap,
                pairs.GroupBy(pair => NamesOf(own, pair)).Where(AlwaysOverlap).SelectMany(links => links));
        }
        else
        {
            Drop(LeftOutReason.Fixed, pairs.Where(pair => Spheres[pair.Sphere].Body == Arm.Base));
            if (obstacle is not SphereObstacles)
                Drop(LeftOutReason.AlwaysOverlap, pairs.Where(pair => AlwaysOverlap([pair])));
        }

        _measured[obstacle] = [.. pairs];
        if (obstacle is not SphereObstacles)
        {
            var unmet = pairs.Where(pair => _samples.All(centers => Gap(obstacle, pair, centers) > Apart));
            Drop(LeftOutReason.NeverMeet,
                unmet.GroupBy(BodiesOf).SelectMany(group => ProvedApart(obstacle, [.. group])));
        }

        _watched[obstacle] = pairs;

        bool AlwaysOverlap(IEnumerable<Pair> some) =>
            _samples.All(centers => some.Any(pair => Gap(obstacle, pair, centers) < 0));

        void Drop(LeftOutReason reason, IEnumerable<Pair> some)
        {
            var dropped = new HashSet<Pair>(some);
            LeftOut.AddRange(pairs.Where(dropped.Contains).GroupBy(
                pair => NamesOf(obstacle, pair), (names, all) =>
                    new LeftOutPair(names.Link, names.Other, reason, all.Count())));
            pairs.RemoveAll(dropped.Contains);
        }
    }

    /// <summary>Branch and bound over the joints' ranges: a gap changes by no more than the levers allow.</summary>
    private IEnumerable<Pair> ProvedApart(Obstacle obstacle, List<Pair> pairs)
    {
        var levers = pairs.GroupBy(pair => pair.Sphere).ToDictionary(same => same.Key, same => LeversOn(same.First()));

        // One turn is every posture only where each body that the joint turns comes round with it.
        if (_robot.Arm.Bodies.Any(body => body.Multiplier % 1 != 0 && _robot.Joints[body.Joint].Range is null))
            return [];

        var (pending, met) =
            (new Queue<(Interval[] Box, List<Pair> Open)>([(_robot.Postures(), pairs)]), new HashSet<Pair>());
        for (var boxes = 0; boxes < MostBoxes && pending.Count > 0; boxes++)
        {
            var (box, open) = pending.Dequeue();
            var centers = CentersAt(box.Select(side => side.Middle));
            met.UnionWith(open.Where(pair => Gap(obstacle, pair, centers) <= Apart));
            open =
                open.FindAll(pair => !met.Contains(pair) && Gap(obstacle, pair, centers) <= Apart + Sweeps(pair).Sum());
            if (open.Count == 0) continue;

            var sweeps = Sweeps(open[0]).ToList();
            var widest = sweeps.IndexOf(sweeps.Max());
            foreach (var half in new Interval[] { new(box[widest].Low, box[widest].Middle),
                new(box[widest].Middle, box[widest].High) })
            {
                pending.Enqueue(([.. box.Select((side, joint) => joint == widest ? half : side)], open));
            }

            IEnumerable<double> Sweeps(Pair pair) =>
                levers[pair.Sphere].Zip(box, (lever, side) => lever * side.Width / 2);
        }

        return pairs.Except(met).Except(pending.SelectMany(part => part.Open));
    }
}
