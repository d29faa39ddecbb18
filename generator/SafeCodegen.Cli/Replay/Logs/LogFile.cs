using System.Text;
using System.Text.Unicode;
using SafeCodegen.Cli.Output;

namespace SafeCodegen.Cli.Replay.Logs;

/// <summary>The text of a log, which can be read again and again from its start.</summary>
internal sealed class LogFile : IDisposable
{
    private const int SniffedBytes = 1 << 16;

    private readonly FileStream _stream;
    private readonly Encoding _encoding;

    private LogFile(string path, FileStream stream, Encoding encoding) =>
        (Path, _stream, _encoding) = (path, stream, encoding);

    public string Path { get; }

    public static LogFile Open(string path) => ToolException.Guard("read", path, () =>
    {
        var stream = Seekable(new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        var start = new byte[SniffedBytes];
        var length = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        if (EncodingOf(start.AsSpan(0, length)) is { } encoding) return new LogFile(path, stream, encoding);
        stream.Dispose();
        throw new IOException("it is a workbook or an archive, and not text. Save or unpack it as CSV.");
    });

    /// <summary>One reader at a time.</summary>
    public TextReader FromStart()
    {
        _stream.Position = 0;
        return new StreamReader(_stream, _encoding, detectEncodingFromByteOrderMarks: true, leaveOpen: true);
    }

    public string At(long line, string message) => $"{Path}({Figures.Whole(line)}): {message}";

    public ToolException Mistake(long line, string message) => ToolException.WrongCall(At(line, message));

    public void Dispose() => _stream.Dispose();

    /// <summary>A pipe can be read only once, so it is copied to a file that has no name.</summary>
    private static FileStream Seekable(FileStream stream)
    {
        if (stream.CanSeek) return stream;
        using var pipe = stream;
        var name = System.IO.Path.GetTempFileName();
        var copy = new FileStream(name, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(name);
        pipe.CopyTo(copy);
        copy.Position = 0;
        return copy;
    }

    /// <summary>For a file with no byte-order mark. Null for one that is not text.</summary>
    private static Encoding? EncodingOf(ReadOnlySpan<byte> start) => start switch
    {
        [(byte)'P', (byte)'K', 3, 4, ..] or [0x1F, 0x8B, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => null,
        [_, 0, ..] => Encoding.Unicode,
        [0, ..] => Encoding.BigEndianUnicode,
        _ => Utf8.IsValid(start[..(start.LastIndexOfAny("\r\n"u8) + 1)]) ? Encoding.UTF8 : Encoding.Latin1,
    };
}
