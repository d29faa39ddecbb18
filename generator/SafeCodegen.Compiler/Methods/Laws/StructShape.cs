using SafeCodegen.Compiler.Backends;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Compiler.Methods;

/// <summary>A generated struct of numbers, whose fields carry the spec's names.</summary>
internal sealed class StructShape
{
    private static readonly string[] Inherited = ["Equals", "Finalize", "GetHashCode", "GetType", "MemberwiseClone", "ReferenceEquals", "ToString"];

    public StructShape(string type, IEnumerable<string> names)
    {
        Type = type;
        Names = [.. names];

        // A name that C# allows keeps its spelling, whatever else has to make way for it.
        var forbidden = new HashSet<string>([type, .. Inherited]);
        var taken = new HashSet<string>(Names.Concat(forbidden));
        Fields = [.. Names.Select(name => CSharpText.Identifier(name.Contains('.') ? Free(CSharpText.Camel(name)) : forbidden.Contains(name) ? Free(name) : name))];

        string Free(string name)
        {
            while (!taken.Add(name)) name += "_";
            return name;
        }
    }

    public string Type { get; }

    /// <summary>As the spec writes them.</summary>
    public IReadOnlyList<string> Names { get; }

    public IReadOnlyList<string> Fields { get; }

    public int Count => Fields.Count;

    /// <summary>Names for locals that hold one value for each field.</summary>
    public IEnumerable<string> Locals(string suffix) => Names.Select(name => $"{name} {suffix}");

    public Op[] Read(string variable, Varies varies = Varies.Always) => [.. Fields.Select(name => Op.Read($"{variable}.{name}", varies))];

    public Cell[] Cells(Routine code, string variable) => [.. Fields.Select(name => code.Field($"{variable}.{name}"))];
}
