namespace SafeCodegen.Compiler.Backends;

/// <summary>One of an FMU's values. Its place among them is its value reference.</summary>
internal sealed record FmuVariable(string Name, FmuType Type, FmuRole Role, string Description, double Start = 0)
{
    public bool IsGiven => Role is FmuRole.Input or FmuRole.Parameter;
}

internal enum FmuType
{
    Real,
    Integer,
    Boolean,
}

/// <summary>FMI's causality.</summary>
internal enum FmuRole
{
    Independent,
    Input,
    Parameter,
    Output,
    Local,

    /// <summary>A place in one of the controller's arrays that is no variable, such as an unmeasured state's.</summary>
    None,
}
