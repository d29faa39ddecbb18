using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Compiler.Reading;

/// <summary>A mimic joint, which has no state, so that its limits have to be kept by the joint that leads it.</summary>
/// <param name="Limits">Its own, with the spec's in place of the URDF's.</param>
internal sealed record Follower(UrdfJoint Joint, JointLimits Limits, double Multiplier, double Offset)
{
    // Far more than rounding does to an end, as a share of its terms.
    private const double Rounding = 1e-13;

    /// <summary>The leader's speed at which it reaches its own.</summary>
    public double LeaderSpeed => Limits.Speed / Math.Abs(Multiplier) ?? double.PositiveInfinity;

    /// <summary>Likewise.</summary>
    public double LeaderAcceleration => Limits.Acceleration / Math.Abs(Multiplier) ?? double.PositiveInfinity;

    /// <summary>The part of a range of the leader that keeps it in its own. Its width may be negative.</summary>
    public ValueRange? Narrow(ValueRange? range)
    {
        if (Limits.Range is not var (low, high)) return range;

        var (first, last) = Multiplier > 0 ? (low, high) : (high, low);
        return new(
            Math.Max(LeaderAt(first, inwards: 1), range?.Low ?? -RobotLimits.Number),
            Math.Min(LeaderAt(last, inwards: -1), range?.High ?? RobotLimits.Number));
    }

    private double LeaderAt(double position, int inwards)
    {
        var isExact = Offset == 0 && Math.Abs(Multiplier) == 1;
        var doubt = isExact ? 0 : Rounding * (Math.Abs(position) + Math.Abs(Offset)) / Math.Abs(Multiplier);
        return position == 0 && Offset == 0 ? 0 : ((position - Offset) / Multiplier) + (inwards * doubt);
    }
}
