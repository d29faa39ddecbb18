using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Backends;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods.Scenarios;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Reading;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Tests.Simulation;

/// <summary>A spec's own scenario class, run against a <see cref="Relay"/> in place of its controller.</summary>
internal sealed class LoopBench
{
    private readonly CompiledSpec _compiled;

    public LoopBench(string text)
    {
        var (faults, options) = (new DiagnosticBag(), new CompileOptions { WithScenario = true });
        var spec = SpecReader.Read(text, faults);
        var plain = spec is null ? null : Designer.Design(WithIdealLoop(spec), options, faults);
        Assert.True(plain is not null, string.Join('\n', faults.ToList().Select(fault => fault.Format("spec"))));
        var files = Emitter.Emit(plain, options, faults, default);
        var (program, terms) = plain.Law.Build(plain);
        var routines = new ScenarioRoutines(plain with { Spec = spec! }, program, terms).Build();
        var scenario = SourceFile.Text(null, writer => new ScenarioClass(writer, routines).Write());
        _compiled = CompiledSpec.Load(new([], plain, [files[0], files[1] with { Text = scenario }]));
    }

    public Relay CreateRelay() => new(_compiled.CreateController());

    public (SimulationResult Result, List<Sample> Samples, Relay Relay) Run(
        SimulationOptions? options = null, Func<int, (double, double)>? setAt = null)
    {
        List<Sample> samples = [];
        var relay = setAt is null ? CreateRelay() : new(_compiled.CreateController()) { SetAt = setAt };
        var result =
            Simulator.Run(relay, _compiled.CreateScenario(), (options ?? new()) with { OnSample = samples.Add });
        return (result, samples, relay);
    }

    public CampaignResult Campaign(CampaignOptions options) =>
        SafeCodegen.Simulation.Campaign.Run(CreateRelay, _compiled.CreateScenario, options);

    private static Spec WithIdealLoop(Spec spec) => spec with
    {
        Timing = LoopTiming.Ideal,
        Backup = null,
        CoupledLimits = [],
        States = [.. spec.States.Select(state => state with { IsMeasured = true })],
        Inputs = [.. spec.Inputs.Select(input => input with { Slew = null, GivenInitial = null })],
        Plant = spec.Plant with { Unknowns = [.. spec.Plant.Unknowns.Select(unknown => unknown with { Drift = 0 })] },
        Parameters = [.. spec.Parameters.Select(parameter => parameter with { Error = 0, Drift = 0 })],
        Barriers = [.. spec.Barriers.Select(barrier => barrier with
        {
            Margin = barrier.MarginOrUnless,
            Unless = null,
            Table = barrier.Table is { } table
                ? table with { Columns = [.. table.Columns.Select(column => column with { Error = 0, Drift = 0 })] }
                : null,
        })],
        Controller = spec.Controller with { Guard = new(false, SourceSpan.FileStart) },
    };
}
