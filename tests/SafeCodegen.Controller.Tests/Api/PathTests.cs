using SafeCodegen.Runtime;
using static SafeCodegen.Controller.Tests.Numbers;

namespace SafeCodegen.Controller.Tests.Api;

public class PathTests
{
    private static readonly Built Puck = Built.From("""
        name: Puck
        sample_time: 0.01
        states: {x: [-50, 50], y: [-50, 50], vx: [-50, 50], vy: [-50, 50]}
        inputs: [ax, ay]
        dynamics: {x: vx, y: vy, vx: ax, vy: 2*ay}
        controller: {method: ebsf}
        """);

    [Fact]
    public void A_plant_on_its_path_gets_the_paths_own_acceleration()
    {
        var (controller, input) = (Puck.Controller(), new double[2]);
        Assert.Equal(2, controller.Info.PathOrder);
        Assert.Equal(StepStatus.Unchanged, controller.Track([1, 2, 0.3, -0.4], [1, 2], [0.3, -0.4, 0.5, 0.6], input));
        AssertClose([0.5, 0.3], input, 1e-12);
    }

    [Fact]
    public void Orders_that_are_left_out_are_zero_and_higher_ones_do_not_matter()
    {
        var controller = Puck.Controller();
        double[] InputFor(params double[] derivatives)
        {
            var input = new double[2];
            controller.Reset();
            controller.Track([1, 2, 0, 0], [3, 1], derivatives, input);
            return input;
        }

        Assert.Equal(InputFor(1, 2, 3, 4), InputFor(1, 2, 3, 4, 5, 6));
        Assert.Equal(InputFor(1, 2, 0, 0), InputFor(1, 2));
        var atSetPoint = new double[2];
        Puck.Controller().Track([1, 2, 0, 0], [3, 1], atSetPoint);
        Assert.Equal(atSetPoint, InputFor());
        Assert.Equal("derivatives", Assert.Throws<ArgumentException>(() => InputFor(1, 2, 3)).ParamName);
    }

    [Fact]
    public void A_derivative_that_is_not_finite_is_refused() =>
        Assert.Equal(StepStatus.NotFinite, Puck.Controller().Track([1, 2, 0, 0], [1, 2], [0, double.NaN], new double[2]));
}
