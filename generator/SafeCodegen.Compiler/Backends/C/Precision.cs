namespace SafeCodegen.Compiler.Backends;

/// <summary>The number type of generated C.</summary>
public enum Precision
{
    Double,
    Single,
}
