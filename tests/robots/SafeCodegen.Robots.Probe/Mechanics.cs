using System.Text.Json;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Robots.Probe;

/// <summary>A URDF's kinematics and dynamics at seeded states, as one line of JSON for agree.py.</summary>
internal static class Mechanics
{
    private const int States = 5;

    public static string Of(string path)
    {
        var faults = new DiagnosticBag();
        var urdf = UrdfReader.Read(File.ReadAllText(path), path, faults)
            ?? throw new InvalidDataException(faults.ToList()[0].Format(path));
        var (arm, random) = (Arm.Of(urdf, new Dictionary<string, double>()), new Random(1));
        return JsonSerializer.Serialize(new
        {
            urdf = path,
            joints = arm.Joints.Select(joint => joint.Name),
            states = Enumerable.Range(0, States).Select(_ => At(arm, Draw(), Draw(), Draw())).ToList(),
        });

        double[] Draw() => [.. arm.Joints.Select(_ => (4 * random.NextDouble()) - 2)];
    }

    private static object At(Arm arm, double[] q, double[] v, double[] a)
    {
        var posture = Posture.At(arm, q);
        var dynamics = new Dynamics(posture, Dynamics.InertiasOf(arm));
        return new
        {
            q,
            v,
            a,
            positions = arm.Links.ToDictionary(link => link.Name, link => Numbers(posture.PositionOf(link).Parts)),
            jacobians = arm.Links.ToDictionary(link => link.Name, link => arm.Joints.Select((_, j) => Column(link, j))),
            efforts = Numbers(dynamics.Efforts([.. v.Select(each => (Real)each)], [.. a.Select(each => (Real)each)])),
            mass = MassSurvey.MassMatrix(posture, dynamics).ToRowArrays(),
        };

        double[] Column(Link link, int joint)
        {
            var twist = arm.PathToBase(link.Body).Where(body => arm.Bodies[body].Joint == joint)
                .Aggregate(default(Screw), (total, body) => total + posture.AxisOf(body));
            return Numbers(
                [.. (twist.Linear + twist.Angular.Cross(posture.PositionOf(link))).Parts, .. twist.Angular.Parts]);
        }
    }

    private static double[] Numbers(Real[] values) => Array.ConvertAll(values, value => value.Constant);
}
