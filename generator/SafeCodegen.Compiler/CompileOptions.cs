using SafeCodegen.Compiler.Backends;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler;

public sealed record CompileOptions
{
    /// <summary>For a spec that names no namespace. Null is the global namespace.</summary>
    public string? RootNamespace { get; init; }

    /// <summary>Also writes the scenario class, which needs SafeCodegen.Simulation.</summary>
    public bool WithScenario { get; init; }

    /// <summary>Writes the controller in C with this number type, in place of every other file.</summary>
    public Precision? InC { get; init; }

    /// <summary>With <see cref="InC"/>: what is put around the C.</summary>
    public Packaging Packaging { get; init; }

    /// <summary>Makes an FMU's parameters and table rows inputs, so that signals can drive them.</summary>
    public bool ParametersAreInputs { get; init; }

    /// <summary>Proves and searches for everything that a report shows, even what the law does not need.</summary>
    public bool FullEvidence { get; init; }

    /// <summary>In place of the spec's method.</summary>
    public ControlMethod? Method { get; init; }

    /// <summary>Turns SMID on (with the default settings, if the spec has none) or off.</summary>
    public bool? Smid { get; init; }

    /// <summary>Has even a guard that is <see cref="ImpliedChoices.GuardIsOptional">optional</see> report them.</summary>
    public bool ReportsContradictions { get; init; }
}
