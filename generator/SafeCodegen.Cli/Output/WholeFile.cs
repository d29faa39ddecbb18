using System.Runtime.InteropServices;

namespace SafeCodegen.Cli.Output;

/// <summary>A file that appears whole or not at all: it is written beside its place, and then moved there.</summary>
internal sealed class WholeFile : IDisposable
{
    private readonly string _path;
    private readonly string _target;
    private readonly string _draft;
    private readonly StreamWriter _writer;
    private readonly PosixSignalRegistration _onInterrupt;

    /// <summary>Fails at once where the path cannot be written, before any long work.</summary>
    private WholeFile(string path)
    {
        _path = path;
        _target = Guard(() => Target(path));
        _draft = Guard(() => Path.Combine(
            Directory.CreateDirectory(Path.GetDirectoryName(_target)!).FullName, $".{Path.GetRandomFileName()}.tmp"));

        // The stream has no buffer of its own, so closing it after a failed write cannot fail again.
        var stream = Guard(() =>
            new FileStream(_draft, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0));
        _writer = new(stream, bufferSize: 1 << 16);
        _onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => File.Delete(_draft));
    }

    /// <summary>
    /// The file for an option such as <c>--csv</c>, or null where it was not given. A slip of the hand must not cost
    /// the user a spec.
    /// </summary>
    public static WholeFile? ForResults(string? path)
    {
        if (path is null) return null;
        return path.EndsWith(".yaml", StringComparison.OrdinalIgnoreCase)
            ? throw ToolException.WrongCall($"Cannot write '{path}': results do not go in a .yaml file.")
            : new(path);
    }

    /// <summary>No file is moved into place until all are written.</summary>
    public static void WriteAll(IEnumerable<(string Path, string Text)> files, bool overwrite = true)
    {
        List<WholeFile> drafts = [];
        try
        {
            foreach (var (path, text) in files)
            {
                drafts.Add(new(path));
                drafts[^1].Write(text);
                drafts[^1].Close();
            }

            drafts.ForEach(draft => draft.Commit(overwrite));
        }
        finally
        {
            drafts.ForEach(draft => draft.Dispose());
        }
    }

    /// <summary>Gives a file that exists other bytes, and keeps its mode.</summary>
    public static void Replace(string path, byte[] bytes)
    {
        using var file = new WholeFile(path);
        file.Guard(() =>
        {
            if (new FileInfo(file._target).IsReadOnly) throw new IOException("it is read-only.");
            if (!OperatingSystem.IsWindows()) File.SetUnixFileMode(file._draft, File.GetUnixFileMode(file._target));
            file._writer.BaseStream.Write(bytes);
            ((FileStream)file._writer.BaseStream).Flush(flushToDisk: true);
        });
        file.Commit();
    }

    public void Write(string text) => Guard(() => _writer.Write(text));

    public void Commit(bool overwrite = true)
    {
        Close();
        Guard(() => File.Move(_draft, _target, overwrite));
    }

    public void Dispose()
    {
        _writer.BaseStream?.Dispose();
        File.Delete(_draft);
        _onInterrupt.Dispose();
    }

    // A move would replace a link or a device, where the user means to write through it.
    private static string Target(string path)
    {
        var file = new FileInfo(path);
        var target = file.LinkTarget is null
            ? file
            : new FileInfo(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
        if (target.Name.Length == 0) throw new IOException("it is a folder.");
        var isDevice = new[] { file.DirectoryName, target.DirectoryName }.Any(folder => folder is "/dev" or "/dev/fd");
        return isDevice ? throw new IOException("it is not a regular file.") : target.FullName;
    }

    private void Close() => Guard(_writer.Close);

    private T Guard<T>(Func<T> action) => ToolException.Guard("write", _path, action);

    private void Guard(Action action) => Guard(() =>
    {
        action();
        return true;
    });
}
