using System.Diagnostics.CodeAnalysis;

namespace SafeCodegen.Compiler.Backends;

/// <summary>The number type of generated C.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "Each member stands for the type that it is named after.")]
public enum Precision
{
    Double,
    Single,
}
