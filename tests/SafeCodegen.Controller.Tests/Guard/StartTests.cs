using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>The build, <c>IsInsideSafeSet</c> and a first step make one test of a start.</summary>
public class StartTests
{
    [Theory]
    [InlineData("start-in-doubt", "0.97", "0.97", Verdict.Fails)]
    [InlineData("start-in-doubt", "0.97", "0.93", Verdict.Note)]
    [InlineData("start-in-doubt", "0.97", "0.8", Verdict.Holds)]
    [InlineData("start-unknown", "0.9", "0.9", Verdict.Fails)]
    [InlineData("start-unknown", "0.9", "0.7", Verdict.Holds)]
    public void A_scenario_s_start_is_called_safe_only_if_the_first_step_is_proved(
        string name, string written, string x, Verdict verdict)
    {
        var built = Built.From(Repository.CaseText(name).Edit($"x: {written}", $"x: {x}"));
        var (controller, isProvable) = (built.Controller(), verdict != Verdict.Fails);
        double[] start = [.. built.Scenario().Start];
        Assert.Equal(verdict, built.Design.Conditions.Single(condition => condition.Key == "start").Verdict);
        Assert.Equal(isProvable, built.Design.Guard!.StartIsProvable);
        Assert.Equal(isProvable, controller.IsInsideSafeSet(start));
        Assert.Equal(isProvable, !controller.Filter(start, [0], new double[1]).HasFlag(StepStatus.Unproved));
    }

    [Theory]
    [InlineData("swing")]
    [InlineData("convoy")]
    [InlineData("carriage")]
    [InlineData("rover")]
    public void The_three_agree_all_over_the_ranges(string name)
    {
        var built = Built.Example(name);
        var (controller, test, sampler) = (built.Controller(), new StartTest(built.Design.Guard!.Design!), new Sampler());
        var (input, seen) = (new double[controller.Info.Inputs.Count], new HashSet<bool>());
        for (var trial = 0; trial < 400; trial++)
        {
            var state = sampler.InsideOrOnFaces(Domain.StateBox(built.Design.Spec));
            var isInside = controller.IsInsideSafeSet(state);
            Assert.Equal(isInside, test.Passes(state));
            seen.Add(isInside);
            if (name == "rover") continue;

            // The others are proved for all time, so nothing but its start can leave a first step unproved.
            controller.Reset();
            var status = controller.Filter(state, new double[input.Length], input);
            Assert.Equal(isInside, !status.HasFlag(StepStatus.Unproved));
        }

        Assert.Equal(2, seen.Count);
    }
}
