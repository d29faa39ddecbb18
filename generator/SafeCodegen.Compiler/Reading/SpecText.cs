using System.Text;

namespace SafeCodegen.Compiler.Reading;

/// <summary>The text of a spec file, in whatever encoding an editor saved it.</summary>
public static class SpecText
{
    // Bytes 0x80 to 0x9F; the others are as in Latin-1. Not every host of the compiler has the code page.
    private const string Windows1252 = "€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";

    private static readonly Encoding StrictUtf8 = new UTF8Encoding(false, throwOnInvalidBytes: true);

    public static string Decode(byte[] bytes)
    {
        var marked = bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, 0, 0, ..] or [_, 0, 0, 0, ..] => Encoding.UTF32,
            [0, 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [_, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
        try
        {
            return (marked ?? StrictUtf8).GetString(bytes).TrimStart('\uFEFF');
        }
        catch (DecoderFallbackException)
        {
            return new string(
                Array.ConvertAll(bytes, code => code is >= 0x80 and < 0xA0 ? Windows1252[code - 0x80] : (char)code));
        }
    }
}
