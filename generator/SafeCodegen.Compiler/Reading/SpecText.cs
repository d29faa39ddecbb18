using System.Text;

namespace SafeCodegen.Compiler.Reading;

/// <summary>The text of a spec file, in whatever encoding an editor saved it.</summary>
public static class SpecText
{
    // Bytes 0x80 to 0x9F; the others are as in Latin-1. Not every host of the compiler has the code page.
    private const string Windows1252 = "€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";

    private static readonly Encoding StrictUtf8 = new UTF8Encoding(false, throwOnInvalidBytes: true);

    public static string Decode(byte[] bytes) =>
        EncodingOf(bytes)?.GetString(bytes).TrimStart('\uFEFF') ?? new string(Array.ConvertAll(bytes, FromWindows1252));

    /// <summary>The file with some of its text replaced, in its own encoding.</summary>
    /// <param name="changes">In order, with offsets in the decoded text.</param>
    internal static byte[] Replace(byte[] bytes, IReadOnlyList<(int Start, int End, string Text)> changes)
    {
        var (encoding, text, result) = (EncodingOf(bytes), Decode(bytes), new MemoryStream());
        var marks = encoding?.GetString(bytes).TakeWhile(letter => letter == '\uFEFF').Count() ?? 0;
        var (offset, position) = (0, Encode(new('\uFEFF', marks)).Length);
        result.Write(bytes, 0, position);
        foreach (var change in changes)
        {
            var kept = Encode(text.Substring(offset, change.Start - offset)).Length;
            result.Write(bytes, position, kept);
            var added = Encode(change.Text);
            result.Write(added, 0, added.Length);
            position += kept + Encode(text.Substring(change.Start, change.End - change.Start)).Length;
            offset = change.End;
        }

        result.Write(bytes, position, bytes.Length - position);
        return result.ToArray();

        byte[] Encode(string part) => encoding?.GetBytes(part) ?? Array.ConvertAll(part.ToCharArray(), ToWindows1252);
    }

    /// <summary>Null for Windows-1252.</summary>
    private static Encoding? EncodingOf(byte[] bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, 0, 0, ..] or [_, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [_, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, ..] => Encoding.BigEndianUnicode,
        _ => IsUtf8(bytes) ? Encoding.UTF8 : null,
    };

    private static bool IsUtf8(byte[] bytes)
    {
        try
        {
            return StrictUtf8.GetCharCount(bytes) >= 0;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }

    private static char FromWindows1252(byte code) =>
        code is >= 0x80 and < 0xA0 ? Windows1252[code - 0x80] : (char)code;

    private static byte ToWindows1252(char letter) =>
        (byte)(Windows1252.IndexOf(letter) is >= 0 and var index ? 0x80 + index : letter);
}
