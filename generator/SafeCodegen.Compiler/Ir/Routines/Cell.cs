namespace SafeCodegen.Compiler.Ir;

/// <summary>Something that a routine reads and assigns to: a scalar variable, a field, or an element.</summary>
internal sealed class Cell(Routine routine, Place place, Op? index = null)
{
    public Place Place => place;

    public Op? Index => index;

    /// <summary>What is read is the value at that moment. To use it after an assignment, <see cref="Routine.Let"/> it before.</summary>
    public Op Value
    {
        get => routine.Read(this);
        set => routine.Assign(this, value);
    }
}
