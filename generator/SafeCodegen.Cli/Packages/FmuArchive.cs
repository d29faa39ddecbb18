using System.IO.Compression;
using System.Text;
using SafeCodegen.Compiler;

namespace SafeCodegen.Cli.Packages;

internal static class FmuArchive
{
    // So that one spec gives the same bytes on every day.
    private static readonly DateTimeOffset FixedTime = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static byte[] Of(IEnumerable<GeneratedFile> files, FmuBinary? binary)
    {
        var entries = files.Select(file => (Path: file.FileName, Bytes: Encoding.UTF8.GetBytes(file.Text)));
        if (binary is not null) entries = entries.Append((binary.Path, binary.Bytes));
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (path, content) in entries)
            {
                var entry = archive.CreateEntry(path);
                entry.LastWriteTime = FixedTime;
                using var stream = entry.Open();
                stream.Write(content);
            }
        }

        return bytes.ToArray();
    }
}
