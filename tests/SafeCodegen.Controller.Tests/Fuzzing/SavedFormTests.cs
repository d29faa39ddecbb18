using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Controller.Tests.Fuzzing;

/// <summary>Every example, as people save and type it, gives the same code; what is ambiguous gives an error that names the cause.</summary>
public class SavedFormTests
{
    private const string Keys =
        "name|sample_time|constants|let|states|inputs|plant|dynamics|unknowns"
        + "|parameters|barriers|controller|scenario|range|guess|keep|each|method|lqr|duration|track";

    private static readonly Func<string, string>[] Typings =
    [
        text => Regex.Replace(text, $@"\b({Keys})(?=:)|\b(ebsf|ebsb|plain|false)\b", word => word.Value.ToUpperInvariant()),
        text => Regex.Replace(text, @"(?m)^  [ABFK]:", key => key.Value.ToLowerInvariant())
            .Replace("SAMPLE_TIME", "SampleTime", StringComparison.Ordinal),
        text => Regex.Replace(text, @"\[\[.*\]\]", matrix =>
            Regex.Replace(matrix.Value[1..^1], @"\], \[|, ", gap => gap.Length > 2 ? "; " : " ")),
        text => Regex.Replace(text, @"(?m)(?<=^states:\n.*: \[)([^,\]]+)", "min($1, $1)"),
        text => Regex.Replace(text, @"-(?! [\[{])", "−"),
        text => Regex.Replace(text, @"\*", star => star.Index % 2 == 0 ? "×" : "·"),
        text => Regex.Replace(text, @">=|<=|\^2\b(?!\.)|\bpi\b", plain =>
            plain.Value switch { ">=" => "≥", "<=" => "≤", "^2" => "²", _ => "π" }),
        text => text.Replace(' ', '\u00A0'),
    ];

    static SavedFormTests() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    [Theory]
    [MemberData(nameof(Repository.AllSpecs), MemberType = typeof(Repository))]
    public void Pasted_text_saved_on_Windows_gives_the_same_code(string name)
    {
        var text = Repository.SpecText(name);
        var typed = Typings.Aggregate(text, (typedSoFar, typing) => typing(typedSoFar)).ReplaceLineEndings("\r\n");
        var read = SpecText.Decode([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(typed)]);
        Assert.Equal(Code(Built.Example(name).Result), Code(Compile(read)));
    }

    [Theory]
    [InlineData('\u2028')]
    [InlineData('\u2029')]
    [InlineData('\u0085')]
    public void A_rare_separator_ends_no_comment_unless_it_ends_every_line(char separator)
    {
        var text = "# A post.\n" + Repository.CaseText("pulse");
        var hidden = Compile($"{text}# as agreed{separator}namespace: Hidden\n");

        Assert.Equal(Code(Compile(text)), Code(hidden));
        Assert.Contains(hidden.Diagnostics, found => found.Rule == Rules.SeparatorInComment);
        Assert.Equal(Code(hidden), Code(Compile(text.Replace('\n', separator) + "\n")));
    }

    [Theory]
    [MemberData(nameof(Repository.AllSpecs), MemberType = typeof(Repository))]
    public void Every_encoding_gives_the_same_text(string name)
    {
        var text = "# ± 30° – x² × µ…\n" + Repository.SpecText(name);
        var legacy = Encoding.GetEncoding(1252);
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32,
            new UTF32Encoding(bigEndian: true, byteOrderMark: true)];

        Assert.All(encodings, encoding => Assert.Equal(text, SpecText.Decode([.. encoding.Preamble, .. encoding.GetBytes(text)])));
        Assert.All(encodings, encoding => Assert.Equal(text, SpecText.Decode(encoding.GetBytes(text))));
        Assert.Equal(legacy.GetString(legacy.GetBytes(text)), SpecText.Decode(legacy.GetBytes(text)));
    }

    [Theory]
    [MemberData(nameof(Repository.AllSpecs), MemberType = typeof(Repository))]
    public void What_is_ambiguous_is_refused_at_its_line(string name)
    {
        var text = Regex.Replace(Repository.SpecText(name), "#.*", "");
        (string Pattern, string Replacement, Rule Rule)[] slips =
        [
            (@"(?<=\d)\.(?=\d)", ",", Rules.DecimalComma),
            ("(?m)^  ", "\t", Rules.TabIndent),
            ("(?m)^(?=inputs:)", "name: Again\n", Rules.RepeatedKey),
            ("(?<=keep: )", "2x + ", Rules.ImplicitProduct),
        ];
        foreach (var (pattern, replacement, rule) in slips)
        {
            // One slip at a time, at every place where it can be made.
            foreach (Match place in Regex.Matches(text, pattern))
            {
                var (bag, line) = (new DiagnosticBag(), text.AsSpan(0, place.Index).Count('\n') + 1);
                SpecReader.Read(text.Remove(place.Index, place.Length).Insert(place.Index, replacement), bag);
                Assert.True(bag.ToList().Any(found => found.Rule == rule && found.Span.Line == line),
                    $"{rule.Title}, line {line}: {string.Join('\n', bag.ToList())}");
            }
        }
    }

    [Theory]
    [InlineData("sv-SE")]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void The_culture_changes_neither_code_nor_messages(string culture)
    {
        string[] texts =
        [
            Typings[0](Specs.Rover.Edit("rocks", "items").Edit("drag", "Inertia")).WithFleet(),
            Specs.Lift,
            Specs.Lift.Edit("guess: 1.5", "guess: -1.5e-7").Edit("height: speed", "height: speed - 0.5*drag/MASS"),
        ];
        var (invariant, local) = (Under(CultureInfo.InvariantCulture), Under(new(culture)));
        Assert.NotEqual("-1.5", (-1.5).ToString(new CultureInfo(culture)));
        Assert.Equal(invariant, local);
        Assert.Equal([true, true, false], invariant.Select(text => text.Contains("class ", StringComparison.Ordinal)));

        List<string> Under(CultureInfo current)
        {
            var before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = current;
            List<string> outputs = [.. texts.Select(Compile).Select(result =>
                Code(result) + string.Concat(result.Diagnostics.Select(found => found.Format("spec"))))];
            CultureInfo.CurrentCulture = before;
            return outputs;
        }
    }

    private static CompileResult Compile(string text) => SpecCompiler.Compile(text, new() { WithScenario = true });

    private static string Code(CompileResult result) =>
        result.Design is null ? string.Join('\n', result.Diagnostics) : string.Concat(result.Files.Select(file => file.Text));
}
