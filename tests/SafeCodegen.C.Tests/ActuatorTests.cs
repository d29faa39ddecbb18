using SafeCodegen.Simulation;

namespace SafeCodegen.C.Tests;

/// <summary>Slews and coupled limits, which the simulator holds each returned input against.</summary>
public class ActuatorTests
{
    [Theory]
    [InlineData("gripping-puck", true)]
    [InlineData("gripping-puck", false)]
    [InlineData("shared-pump", false)]
    public void In_double_the_C_agrees_and_in_float_it_keeps_the_limits_too(string name, bool inDouble)
    {
        var build = CBuild.From(Repository.CaseText(name));
        var instance = build.Instance(inDouble ? Precision.Double : Precision.Single);
        var controller = new CDriven(instance, build.CSharp.Controller(), inLockstep: inDouble);
        var result = Simulator.Run(controller, build.CSharp.Scenario(), new() { Hostile = true });
        Assert.Equal((true, 0, null), (result.IsSafe, result.LimitBreaches, result.FirstUnsafeStep));
    }
}
