namespace SafeCodegen.Compiler.Methods;

/// <summary>With the true parameters as its estimates, the plant follows the reference dynamics, and needs no caution.</summary>
internal sealed class IdealLaw(MracFrame frame) : ReferenceDynamicsLaw(frame);
