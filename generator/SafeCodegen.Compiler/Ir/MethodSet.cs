using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Backends;

namespace SafeCodegen.Compiler.Ir;

/// <summary>The computed methods of one class, with the fields that they need.</summary>
internal sealed class MethodSet(NameScope members)
{
    private readonly List<string> _methods = [];
    private readonly SortedDictionary<string, (string Type, int Length)> _scratch = new(StringComparer.Ordinal);

    public NameScope Members => members;

    /// <summary>The operations in the methods so far.</summary>
    public int OperationCount { get; private set; }

    public Routine Begin(string name, Varies lanes, params string[] parameters) => new(this, name, lanes, parameters);

    public void Add(string method, int operations, bool leads)
    {
        _methods.Insert(leads ? 0 : _methods.Count, method);
        OperationCount += operations;
    }

    /// <summary>A new element of an array that is allocated with the object.</summary>
    public string ScratchSlot(Routine user)
    {
        var array = user.Lanes == Varies.Never ? "_scratch" : "_laneScratch";
        var index = _scratch.TryGetValue(array, out var known) ? known.Length : 0;
        Reserve(array, user.NumberType, index + 1);
        return $"{array}[{NumberText.Of(index)}]";
    }

    public void Reserve(string array, string type, int length) => _scratch[array] = (type, length);

    public void WriteFields(CodeWriter writer)
    {
        foreach (var array in _scratch)
            writer.Line($"private readonly {array.Value.Type}[] {array.Key} = new {array.Value.Type}[{NumberText.Of(array.Value.Length)}];");
    }

    public void WriteMethods(CodeWriter writer)
    {
        foreach (var method in _methods)
        {
            writer.Blank();
            writer.Lines(method);
        }
    }
}
