namespace SafeCodegen.Compiler.Algebra;

public enum SymbolRole
{
    State,
    Input,

    /// <summary>A number that the app sets while running.</summary>
    Parameter,

    /// <summary>A column of a barrier's <c>each</c> table.</summary>
    Column,

    /// <summary>A quantity of the plant that the controller is not told.</summary>
    Unknown,

    /// <summary>A quantity of the plant that may change at any moment.</summary>
    Disturbance,

    /// <summary>The scenario's <c>t</c>.</summary>
    Time,

    /// <summary>|e|, in a <c>window</c> expression.</summary>
    Error,

    /// <summary>A stage's own stand-in, which never leaves that stage.</summary>
    Auxiliary,

    /// <summary>x' in a list of equations, until they are solved. Its index is the state's.</summary>
    Derivative,

    /// <summary>What a robot's routines compute and no formula gives: a least distance, or an acceleration.</summary>
    Computed,
}
