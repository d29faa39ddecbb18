// Drives the robot of specs/friction.safe.yaml home, between two obstacles, from the app's own loop.
using SafeCodegen.Examples;
using SafeCodegen.Runtime;

const double Friction = 1.2; // The controller knows only that it is between 0 and 3.

var controller = new FrictionController();
var state = new FrictionController.State(x: -2.5, y: 2.5, vx: 0, vy: 0);
var home = new FrictionController.SetPoint(x: 0, y: 0);
var clearance = double.PositiveInfinity;

for (var step = 0; step < 1500; step++)
{
    var status = controller.Track(state, home, out var input);
    if (!status.IsSafe()) Console.WriteLine($"Step {step}: {status}");

    Move(ref state.x, ref state.vx, input.ax);
    Move(ref state.y, ref state.vy, input.ay);
    var margins = controller.MarginsAt(state);
    clearance = Math.Min(clearance, Math.Min(margins.first, margins.second));
}

Console.WriteLine(FormattableString.Invariant($"Ended {double.Hypot(state.x, state.y):F4} m from home. The least margin was {clearance:F4}."));

// Stands in for the motors and the sensors.
static void Move(ref double position, ref double speed, double push)
{
    var change = (push - Friction * speed) * FrictionController.SampleTime;
    position += (speed + change / 2) * FrictionController.SampleTime;
    speed += change;
}
