using System.Text;

namespace SafeCodegen.Cli.Output;

/// <summary>Standard output or error, either of which may be full or closed.</summary>
internal sealed class StandardWriter(TextWriter inner, Action<string> onFault) : TextWriter(inner.FormatProvider)
{
    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => Try(() => inner.Write(value));

    public override void Write(string? value) => Try(() => inner.Write(value));

    public override void WriteLine() => Try(inner.WriteLine);

    public override void WriteLine(string? value) => Try(() => inner.WriteLine(value));

    public override void Flush() => Try(inner.Flush);

    private void Try(Action write)
    {
        try
        {
            write();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            onFault(fault is IOException ? fault.Message : "it is closed.");
        }
    }
}
