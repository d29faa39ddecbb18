namespace SafeCodegen.Compiler.Backends.C;

/// <summary>The number type of generated C.</summary>
public enum Precision
{
    Double,
    Single,
}
