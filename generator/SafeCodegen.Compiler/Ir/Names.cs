namespace SafeCodegen.Compiler.Ir;

/// <summary>A program's names are words. These join them, for any target language.</summary>
internal static class Names
{
    /// <summary>friction_x and x.min become FrictionX and XMin.</summary>
    public static string Pascal(string name)
    {
        var words = name.Split(['_', '.', ' '], StringSplitOptions.RemoveEmptyEntries);
        var joined = string.Concat(words.Select(word => char.ToUpperInvariant(word[0]) + word.Substring(1)));
        return joined.Length > 0 && char.IsLetter(joined[0]) ? joined : "Value" + joined;
    }

    public static string Camel(string name)
    {
        var pascal = Pascal(name);
        return char.ToLowerInvariant(pascal[0]) + pascal.Substring(1);
    }
}
