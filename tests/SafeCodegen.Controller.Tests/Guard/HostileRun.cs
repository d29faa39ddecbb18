using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>Drives a controller against a <see cref="FinePlant"/>, and watches each barrier that it says it has proved.</summary>
internal sealed class HostileRun(ControllerDesign design)
{
    private const int Steps = 250, Substeps = 8;

    private readonly FinePlant _plant = new(design);

    public int ProvedSteps { get; private set; }

    /// <summary>The unproved steps that still proved some barrier.</summary>
    public int PartlyProvedSteps { get; private set; }

    /// <summary>The least link that was seen while its barrier was proved.</summary>
    public double LeastProvedLink { get; private set; } = double.PositiveInfinity;

    public int Contradictions { get; private set; }

    public static HostileRun Of(ControllerDesign design, ISafeController controller, int seed, int runs)
    {
        var (run, random) = (new HostileRun(design), new Random(seed));
        for (var i = 0; i < runs; i++) run.Run(controller, random);
        return run;
    }

    private void Run(ISafeController controller, Random random)
    {
        var spec = design.Spec;
        var (state, input, parameters) = (_plant[SymbolRole.State], _plant[SymbolRole.Input], _plant[SymbolRole.Parameter]);
        var (nominal, applied) = (new double[spec.Inputs.Count], new double[spec.Inputs.Count]);
        controller.Reset();
        Array.Clear(state);
        Array.Clear(parameters);
        foreach (var unknown in spec.Plant.Unknowns)
            _plant[SymbolRole.Unknown][unknown.Symbol.Index] = AnEnd(unknown.Range.Low, unknown.Range.High);
        for (var step = 0; step < Steps && state.All(value => Math.Abs(value) < 10); step++)
        {
            if (step % 40 == 0) nominal = [.. nominal.Select(_ => AnEnd(-1, 1) * Math.Pow(10, 0.5 + (2 * random.NextDouble())))];
            if (step % 50 == 0) parameters[1] = -parameters[1] + (step == 100 ? 0.3 : 0);
            controller.SetParameters(parameters.AsSpan(0, spec.Parameters.Count));
            double[] measured = [.. spec.States.Select((each, i) => state[i] + (AnEnd(-1, 1) * (each.Error?.Value ?? 0)))];
            var proved = Proved(controller, controller.Filter(measured, nominal, applied));
            applied.CopyTo(input, 0);
            for (var substep = 0; substep < Substeps; substep++)
            {
                foreach (var disturbance in spec.Plant.Disturbances.Where(_ => random.Next(30) == 0))
                    _plant[SymbolRole.Disturbance][disturbance.Symbol.Index] = AnEnd(disturbance.Range.Low, disturbance.Range.High);
                _plant.Advance(spec.SampleTime.Value / Substeps);
                foreach (var barrier in proved) LeastProvedLink = Math.Min(LeastProvedLink, _plant.LeastLink(barrier));
            }
        }

        Contradictions += controller.Contradictions;

        double AnEnd(double low, double high) => random.Next(2) == 0 ? low : high;
    }

    private List<string> Proved(ISafeController controller, StepStatus status)
    {
        var proved = controller.Info.Margins.Where((_, barrier) => controller.IsProved(barrier)).ToList();
        var isProved = (status & (StepStatus.Unproved | StepStatus.NotFinite)) == 0;
        Assert.Equal(isProved, proved.Count == controller.Info.Margins.Count);
        if (isProved) ProvedSteps++;
        else if (proved.Count > 0) PartlyProvedSteps++;
        return proved;
    }
}
