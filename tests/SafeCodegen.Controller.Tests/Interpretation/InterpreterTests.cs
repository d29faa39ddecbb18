using SafeCodegen.Compiler.Ir;
using SafeCodegen.Controller.Tests.Guard;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Interpretation;

/// <summary>The interpreter against the emitted C#, compiled.</summary>
public class InterpreterTests
{
    [Theory]
    [InlineData("swing")]
    [InlineData("convoy")]
    [InlineData("arm")]
    [InlineData("rover")]
    [InlineData("pendulum")]
    [InlineData("pillar")]
    [InlineData("friction")]
    [InlineData("wing-rock")]
    public void An_example_steps_to_the_same_bits(string name)
    {
        var built = Built.Example(name);
        var states = built.Simulate().Samples.Select(sample => sample.State.ToArray()).ToList();

        // Runs of consecutive samples, with jumps between them that the guard takes for contradictions.
        var seen = AssertAlike(built, states.Where((_, i) => i / 20 % (states.Count / 200 + 1) == 0));
        Assert.Contains(seen, status => status.HasFlag(StepStatus.Modified));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(9)]
    public void A_plant_with_jumps_and_tables_steps_to_the_same_bits(int seed)
    {
        var random = new Random(seed);
        var states = Enumerable.Range(0, 200).Select(_ => random.Point(3, 2.1));
        var seen = AssertAlike(Built.From(RandomGuardedPlant.Draw(seed)), states);
        Assert.Contains(seen, status => status.HasFlag(StepStatus.Unproved));
        Assert.Contains(seen, status => !status.HasFlag(StepStatus.Unproved));
    }

    private static HashSet<StepStatus> AssertAlike(Built built, IEnumerable<double[]> states)
    {
        var program = built.Design.Law.Build(built.Design).Controller;
        var interpreter = new Interpreter(new ShippedArithmetic(), program.Ports, program.Constants)
        {
            Library = new RuntimeObjects().Bind,
        };
        interpreter.Run(program.Reset);
        var (controller, random, seen) = (built.Controller(), new Random(1), new HashSet<StepStatus>());
        foreach (var state in states)
        {
            var nominal = random.Point(program.Ports.Input.Count, 30);
            var (expected, actual) = (new double[nominal.Length], Memory.For(program.Ports.Input));
            var status = controller.Filter(state, nominal, expected);
            Assert.Equal(status, (StepStatus)interpreter.Run(program.Advance, state, nominal, true, actual).Value.Low);
            Assert.Equal(expected, actual.ToArray().Select(value => value.Low));
            seen.Add(status);
        }

        return seen;
    }
}
