using SafeCodegen.Compiler.Methods.Mrac;

namespace SafeCodegen.Compiler.Methods.Ideal;

/// <summary>With the true parameters as its estimates, the plant follows the reference dynamics, and needs no caution.</summary>
internal sealed class IdealLaw(MracFrame frame) : ReferenceDynamicsLaw(frame);
