using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>Hands out each name once.</summary>
internal sealed class NameScope(IEnumerable<string> reserved, Func<string, bool>? isKeyword = null)
{
    private readonly HashSet<string> _taken = [.. reserved];
    private readonly Dictionary<string, int> _lastNumber = [];

    /// <summary>The name, or else the name with the next free number.</summary>
    public string Take(string name)
    {
        if (isKeyword?.Invoke(name) == true) name += "Value";
        var candidate = name;
        while (!_taken.Add(candidate))
        {
            var number = _lastNumber[name] = _lastNumber.TryGetValue(name, out var last) ? last + 1 : 2;
            candidate = name + (char.IsDigit(name[name.Length - 1]) ? "_" : "") + NumberText.Of(number);
        }

        return candidate;
    }
}
