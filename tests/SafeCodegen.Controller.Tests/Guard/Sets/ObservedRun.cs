using SafeCodegen.Compiler.Methods;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>
/// Drives a controller with an observer under hostile inputs. Now and then a measurement is lost, the app applies another
/// input, a rate changes, or a row comes or goes.
/// </summary>
internal sealed class ObservedRun
{
    private const int Steps = 150;

    private readonly Random _random;

    private ObservedRun(ControllerDesign design, int seed) => (Loop, _random) = (new(design, seed), new(seed));

    public LateLoop Loop { get; }

    public int ProvedSteps { get; private set; }

    public int Contradictions { get; private set; }

    /// <summary>A state that is not measured must be inside its range for the set to start again.</summary>
    private bool IsInScope => Loop.Spec.States.Select((state, i) => Math.Abs(Loop.State[i]) < (state.IsMeasured ? 4 : state.Range.High))
        .All(isInside => isInside);

    public static ObservedRun Of(ControllerDesign design, ISafeController controller, int seed, int runs)
    {
        var run = new ObservedRun(design, seed);
        for (var i = 0; i < runs; i++) run.Run((IObservingController)controller);
        return run;
    }

    private void Run(IObservingController controller)
    {
        double[] nominal = [0, 0], input = [0, 0];
        Loop.Restart(controller);
        for (var step = 0; step < Steps && IsInScope; step++)
        {
            if (step % 40 == 5) nominal = [.. nominal.Select(_ => ((2 * _random.Next(2)) - 1) * _random.Next(2, 20))];
            if (step % 50 == 49)
            {
                Loop.Parameters[1] = 0.1 * _random.Next(-2, 3);
                Loop.VoidPromises();
            }

            if (Loop.Rows.Length > 0 && _random.Next(30) == 0) Loop.Toggle(_random.Next(Loop.Rows.Length));
            var status = Loop.Step(controller, nominal, input, isBlind: step > 0 && _random.Next(80) == 0);
            if (_random.Next(80) == 0) controller.SetAppliedInput(input = [_random.Next(-3, 4) + 0.5, 0]);
            else if (status.IsSafe()) Assert.Equal(controller.Info.Margins, LateLoop.ProvedBy(controller));

            if (status.IsSafe()) ProvedSteps++;
            Loop.Send(input, LateLoop.ProvedBy(controller));
        }

        Contradictions += controller.Contradictions;
    }
}
