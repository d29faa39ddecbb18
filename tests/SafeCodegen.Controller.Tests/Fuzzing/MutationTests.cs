using SafeCodegen.Cli;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Reading;
using Xunit.Abstractions;

namespace SafeCodegen.Controller.Tests.Fuzzing;

/// <summary>SAFECODEGEN_FUZZ=N makes each run N times as long. A failure shows its seed and its text.</summary>
public class MutationTests(ITestOutputHelper output)
{
    private static readonly int Length = Effort.Of("SAFECODEGEN_FUZZ", 1);

    private static readonly string[] Originals =
    [
        .. Repository.SpecNames.Select(Repository.SpecText), Specs.Rover, Specs.Lift,
        Specs.Rover.WithThetaSet("[drag + slope <= 1]"), Specs.Rover.WithThetaSet("{center: [0.4, 0], radii: [0.3, 0.5]}"),
    ];

    [Fact]
    public void The_reader_gives_every_mutant_its_own_dynamics_or_an_error_inside_the_file() => Fuzz(1000, text =>
    {
        var bag = new DiagnosticBag();
        var spec = SpecReader.Read(text, bag);
        Assert.True(spec is not null || bag.HasErrors);
        if (spec is not null && Matcher.Find(spec).Spec is { } matched) AssertMatchesEquations(matched);
        var lines = text.Split('\n');
        Assert.All(bag.ToList(), found => Assert.InRange(found.Span.Column, 1, lines[found.Span.Line - 1].Length + 1));
        return !bag.HasErrors;
    });

    [Fact]
    public void Every_mutant_gives_diagnostics_or_a_controller_that_compiles_and_steps() => Fuzz(30, text =>
    {
        var result = SpecCompiler.Compile(text, new() { WithScenario = true });
        Assert.All(result.Diagnostics, found => Assert.True(found.Rule != Rules.InternalError, found.Message));
        Assert.Equal(result.Design is null, result.Diagnostics.Any(found => found.Rule.Severity == Severity.Error));
        if (result.Design?.Spec is not { } spec) return false;

        var input = new double[spec.Inputs.Count];
        CompiledSpec.Load(result).CreateController()
            .Step([.. spec.States.Select(state => state.Range.Low + (state.Range.Width / 3))], new double[input.Length], input);
        Assert.All(input, value => Assert.True(double.IsFinite(value)));
        return true;
    });

    [Fact]
    public void A_plant_on_which_the_eigenvalue_iteration_stalls_still_builds()
    {
        var text = Repository.SpecText("quadrotor")
            .Edit("[0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0]", "[0, 0, 5e-324, 0, 0, 0, 0, 0, 1, 0, 0, 0]")
            .Edit("[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]", "[0, 0, 0, -1, 0, 0, 0, 0, 0, 0, 0, 1]");
        Assert.DoesNotContain(SpecCompiler.Compile(text, new()).Diagnostics, found => found.Rule.Severity == Severity.Error);
    }

    private static void AssertMatchesEquations(MatchedSpec spec)
    {
        var plant = spec.Matched;
        var pushes = spec.Inputs.Select((input, j) => plant.F[j].Zip(plant.Theta, (entry, theta) => -At(entry) * At(theta.Definition))
            .Append(At(plant.Lambda[j].Definition) * At(input.Symbol)).Append(-At(plant.KnownTerm[j]))).ToList();
        for (var i = 0; i < spec.States.Count; i++)
        {
            var terms = plant.A.Value[i].Zip(spec.States, (entry, state) => entry.Value * At(state.Symbol))
                .Concat(plant.B.Value[i].Zip(pushes).SelectMany(pair => pair.Second.Select(push => pair.First.Value * push)))
                .Append(-At(spec.Plant.Derivatives[i])).ToList();
            Assert.False(Math.Abs(terms.Sum()) > (1e-9 * terms.Sum(Math.Abs)) + 1e-150,
                $"The matched form differs in the equation of {spec.States[i].Name}.");
        }

        double At(Expr value) => value.Evaluate(symbol => symbol.Role switch
        {
            SymbolRole.Unknown => spec.Plant.Unknowns[symbol.Index].Guess,
            SymbolRole.Disturbance => spec.Plant.Disturbances[symbol.Index].Range.Middle,
            _ => 0.3 + (0.037 * symbol.Index),
        });
    }

    private void Fuzz(int count, Func<string, bool> isAccepted)
    {
        var (accepted, failures) = (0, new List<string>());
        for (var seed = 0; seed < count * Length; seed++)
        {
            var mutant = new Mutator(seed).Mutate(Originals);
            if (Record.Exception(() => accepted += isAccepted(mutant) ? 1 : 0) is { } failure)
                failures.Add($"Seed {seed}: {failure}\n{mutant}");
        }

        output.WriteLine($"{count * Length} mutants, {accepted} accepted, {failures.Count} failures");
        Assert.True(failures.Count == 0, string.Join("\n\n", failures.Take(20)));

        // Mutants that all fail at the first line, or that change nothing, would test little.
        Assert.InRange(accepted, count * Length / 20, count * Length * 3 / 4);
    }
}
