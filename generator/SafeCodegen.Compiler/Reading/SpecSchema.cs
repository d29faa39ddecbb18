namespace SafeCodegen.Compiler.Reading;

/// <summary>The JSON Schema of a spec, which gives editors completion and hover help.</summary>
public static class SpecSchema
{
    public static string Json { get; } = Load();

    private static string Load()
    {
        using var reader = new StreamReader(typeof(SpecSchema).Assembly.GetManifestResourceStream("safe.schema.json"));
        return reader.ReadToEnd();
    }
}
