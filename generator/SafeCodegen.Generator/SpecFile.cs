using System.Diagnostics.CodeAnalysis;
using Microsoft.CodeAnalysis;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Generator;

/// <param name="Text">Null where the file cannot be read.</param>
internal sealed record SpecFile(string Path, string? Text)
{
    public static SpecFile Read(AdditionalText file, CancellationToken cancellation)
    {
        // The host's text comes first, as in an editor it holds what is not yet saved.
        var source = file.GetText(cancellation);
        var text = source?.ToString();

        // The tool reads UTF-8, UTF-16, UTF-32 and Windows-1252.
        var guessed = source?.Encoding is { CodePage: not (65001 or 1200 or 1201 or 12000 or 12001 or 1252) };
        var isMisread = text is null || guessed || text.IndexOfAny(['\uFFFD', '\0']) >= 0;
        return new(file.Path, isMisread ? Decode(file.Path) ?? text : text);
    }

    // The C# compiler reads what is not UTF-8 in the machine's code page, and on Linux replaces it. The build must read
    // what the tool reads.
    [SuppressMessage("MicrosoftCodeAnalysisCorrectness", "RS1035",
        Justification = "Roslyn offers no way to the bytes of an additional file.")]
    private static string? Decode(string path)
    {
        try
        {
            return SpecText.Decode(File.ReadAllBytes(path));
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            return null;
        }
    }
}
