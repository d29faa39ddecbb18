using System.Runtime.InteropServices;

namespace SafeCodegen.Cli.Output;

/// <summary>
/// A file that appears whole or not at all: it is written beside its place, and then moved there with the mode of the
/// one that it replaces. A link is written through, and a pipe is written to directly.
/// </summary>
internal sealed class WholeFile : IDisposable
{
    private static readonly PosixSignal[] Endings =
        [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];

    private readonly string _path;
    private readonly StreamWriter _writer;
    private readonly PosixSignalRegistration[] _onEndings;
    private (string Path, string Target)? _draft;

    /// <summary>Fails at once where the path cannot be written, before any long work.</summary>
    public WholeFile(string path)
    {
        _path = path;
        _onEndings = [.. Endings.Select(signal => PosixSignalRegistration.Create(signal, _ => DeleteDraft()))];
        try
        {
            _writer = new(Guard(() => OpenPipe() ?? OpenDraft()), bufferSize: 1 << 16);
        }
        catch (ToolException)
        {
            Dispose();
            throw;
        }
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

    /// <summary>Gives a file other bytes, which are on the disk before the old ones go.</summary>
    public static void Replace(string path, byte[] bytes)
    {
        using var file = new WholeFile(path);
        file.Guard(() =>
        {
            file._writer.BaseStream.Write(bytes);
            ((FileStream)file._writer.BaseStream).Flush(flushToDisk: true);
        });
        file.Commit();
    }

    public void Write(string text) => Guard(() => _writer.Write(text));

    public void Commit(bool overwrite = true)
    {
        Close();
        if (_draft is var (draft, target)) Guard(() => File.Move(draft, target, overwrite));
    }

    public void Dispose()
    {
        _writer?.BaseStream?.Dispose();
        DeleteDraft();
        foreach (var registration in _onEndings) registration.Dispose();
    }

    // A stream has no buffer of its own, so closing it after a failed write cannot fail again.
    private static FileStream Open(string path, FileMode mode) =>
        new(path, mode, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    private static bool IsIn(string path, params string[] folders) => folders.Contains(Path.GetDirectoryName(path));

    /// <summary>Null where the path is free or a regular file, which is left as it is.</summary>
    private FileStream? OpenPipe()
    {
        var (named, target) = (Path.GetFullPath(_path), RealPath.Of(_path));
        var isDescriptor = named == "/dev/stdout" || IsIn(named, "/dev/fd", "/proc/self/fd");
        if (Path.EndsInDirectorySeparator(_path)) throw new IOException("it is a folder.");
        if (!isDescriptor && (IsIn(named, "/dev") || IsIn(target, "/dev"))) throw NotRegular();
        if (!isDescriptor && !File.Exists(target)) return null;
        if (!isDescriptor && new FileInfo(target).IsReadOnly) throw new IOException("it is read-only.");

        var stream = Open(named, FileMode.Open);
        if (!stream.CanSeek) return stream;
        stream.Dispose();
        return isDescriptor ? throw NotRegular() : null;

        static IOException NotRegular() => new("it is not a regular file or a pipe.");
    }

    private FileStream OpenDraft()
    {
        var target = RealPath.Of(_path);
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(target)!).FullName;
        _draft = (Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp"), target);
        var stream = Open(_draft.Value.Path, FileMode.CreateNew);
        if (!OperatingSystem.IsWindows() && File.Exists(target))
            File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
        return stream;
    }

    private void DeleteDraft()
    {
        if (File.Exists(_draft?.Path)) File.Delete(_draft.Value.Path);
    }

    private void Close() => Guard(_writer.Close);

    private T Guard<T>(Func<T> action) => ToolException.Guard("write", _path, action);

    private void Guard(Action action) => Guard(() =>
    {
        action();
        return true;
    });
}
