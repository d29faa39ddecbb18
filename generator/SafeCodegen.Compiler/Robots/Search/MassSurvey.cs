using MathNet.Numerics.LinearAlgebra;
using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Robots;

/// <summary>An arm's dynamics in many seeded postures. Defaults come from it, and no proof does.</summary>
internal sealed class MassSurvey
{
    private const int Postures = 64;

    // Few postures are worse than this share of them, and those are not worth slowing all the others for.
    private const double UsualShare = 0.9;

    private readonly List<(Matrix<double> Mass, double[] Holding)> _found = [];

    /// <param name="speeds">The joints' limits.</param>
    public MassSurvey(
        Arm arm, IReadOnlyList<Inertia> inertias, Interval[] ranges, IReadOnlyList<double> speeds,
        IReadOnlyList<double> armatures)
    {
        var (sampler, still) = (new Sampler(), new Real[speeds.Count]);
        for (var k = 0; k < Postures; k++)
        {
            var posture = Posture.At(arm, sampler.Inside(ranges));
            var dynamics = new Dynamics(posture, inertias);
            var mass = MassMatrix(posture, dynamics) + Matrix<double>.Build.DenseOfDiagonalArray([.. armatures]);
            var moving = dynamics.Efforts([.. speeds.Select(speed => (Real)(speed * (sampler.Next() - 0.5)))], still);
            _found.Add((mass, [.. moving.Select(effort => Math.Abs(effort.Constant))]));
        }
    }

    /// <summary>A joint that in some posture moves no mass which the joints before it do not move alike.</summary>
    public int? MasslessJoint => _found
        .SelectMany(found => Enumerable.Range(0, found.Mass.RowCount).Where(joint =>
            found.Mass.SubMatrix(0, joint + 1, 0, joint + 1).Evd(Symmetricity.Symmetric).EigenValues
                .Min(value => value.Real) <= 1e-12 * found.Mass[joint, joint]).Take(1))
        .Select(joint => (int?)joint).FirstOrDefault();

    public static Matrix<double> MassMatrix(Posture posture, Dynamics dynamics)
    {
        var (arm, wrenches) = (posture.Arm, dynamics.UnitWrenches());
        var mass = Matrix<double>.Build.Dense(arm.Joints.Count, arm.Joints.Count);
        foreach (var (body, carrier) in arm.Moving.SelectMany(body =>
            arm.PathToBase(body).Select(each => (body, each))))
        {
            var (j, k) = (arm.Bodies[body].Joint, arm.Bodies[carrier].Joint);
            var entry = posture.AxisOf(carrier).Dot(wrenches[body]).Constant;
            mass[j, k] += entry;
            if (body != carrier) mass[k, j] += entry;
        }

        return mass;
    }

    /// <summary>What a joint needs to hold the arm up, at up to half of its speeds.</summary>
    public double Holding(int joint) => _found.Max(found => found.Holding[joint]);

    /// <summary>What it needs beyond that, for all joints to accelerate by these amounts in any direction.</summary>
    public double Accelerating(int joint, IReadOnlyList<double> amounts) =>
        Usual(mass => amounts.Select((amount, k) => Math.Abs(mass[joint, k]) * amount).Sum());

    /// <summary>How far efforts of these sizes can accelerate a joint.</summary>
    public double Response(int joint, IReadOnlyList<double> efforts) =>
        Usual(mass => mass.Inverse().Row(joint).Select((entry, k) => Math.Abs(entry) * efforts[k]).Sum());

    /// <summary>Mⱼⱼ.</summary>
    public double Mass(int joint) => Usual(mass => mass[joint, joint]);

    /// <summary>(M⁻¹)ⱼⱼ.</summary>
    public double Mobility(int joint) => Usual(mass => mass.Inverse()[joint, joint]);

    private double Usual(Func<Matrix<double>, double> of) =>
        _found.Select(found => of(found.Mass)).OrderBy(value => value).ElementAt((int)(UsualShare * Postures));
}
