namespace SafeCodegen.Compiler.Ir;

/// <summary>Ends a block when a <c>using</c> does.</summary>
internal readonly struct Closer(Action? close) : IDisposable
{
    public void Dispose() => close?.Invoke();
}
