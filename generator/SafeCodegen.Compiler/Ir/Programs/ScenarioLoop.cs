namespace SafeCodegen.Compiler.Ir;

/// <summary>The simulator's <c>ControlLoop</c>, under the same names.</summary>
internal sealed record ScenarioLoop(
    Bounds Delay,
    double Jitter,
    IReadOnlyList<(int State, Bounds Initial)> Unmeasured,
    IReadOnlyList<(double Initial, double Slew)> Actuators,
    IReadOnlyList<string> CoupledLimits,
    IReadOnlyList<double> UnknownDrifts,
    IReadOnlyList<UncertainValue> UncertainValues);

/// <summary>As in the simulator.</summary>
internal sealed record UncertainValue(int Table, int Rows, Bounds Range, double Error, double Drift, int Rate);

/// <summary>Where the simulator writes how far the uncertain values are from their paths.</summary>
internal sealed record OffsetArrays(Variable Offsets, Variable Bounds, Variable Rates);
