using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Steps;

/// <summary>The named constants that every generated class has.</summary>
internal static class StepConstants
{
    public static Op SampleTime { get; } = Op.Named(nameof(SampleTime));
}
