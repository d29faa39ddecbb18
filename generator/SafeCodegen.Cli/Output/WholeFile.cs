namespace SafeCodegen.Cli.Output;

/// <summary>A file that appears whole or not at all: it is written beside its place, and then moved there.</summary>
internal sealed class WholeFile : IDisposable
{
    private readonly string _path;
    private readonly string _draft;
    private readonly StreamWriter _writer;

    /// <summary>Fails at once where the path cannot be written, before any long work.</summary>
    public WholeFile(string path)
    {
        _path = path;
        _draft = Guard(() => Path.Combine(Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!).FullName, $".{Path.GetRandomFileName()}.tmp"));
        _writer = Guard(() => new StreamWriter(_draft));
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
            }

            drafts.ForEach(draft => draft.Commit(overwrite));
        }
        finally
        {
            drafts.ForEach(draft => draft.Dispose());
        }
    }

    public void Write(string text) => Guard(() => _writer.Write(text));

    public void Commit(bool overwrite = true) => Guard(() =>
    {
        _writer.Close();
        File.Move(_draft, _path, overwrite);
    });

    public void Dispose()
    {
        _writer.BaseStream?.Dispose();
        File.Delete(_draft);
    }

    private T Guard<T>(Func<T> action) => ToolException.Guard("write", _path, action);

    private void Guard(Action action) => Guard(() =>
    {
        action();
        return true;
    });
}
