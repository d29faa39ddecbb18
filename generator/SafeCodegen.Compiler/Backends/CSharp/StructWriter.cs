using SafeCodegen.Compiler.Methods;

namespace SafeCodegen.Compiler.Backends;

internal static class StructWriter
{
    private const string Sequential = "[global::System.Runtime.InteropServices.StructLayout(global::System.Runtime.InteropServices.LayoutKind.Sequential)]";

    public static void WritePublic(CodeWriter writer, StructShape shape, string summary)
    {
        writer.Member(summary, $"{Sequential}\npublic struct {shape.Type}");
        using var body = writer.Block();
        for (var i = 0; i < shape.Count; i++) writer.Member($"The value of <c>{shape.Names[i]}</c>.", $"public double {shape.Fields[i]};");
        if (shape.Count == 0) return;
        writer.Member("Sets every field.", Constructor(shape, "double"));
        WriteConstructorBody(writer, shape);
        var text = string.Join(", ", shape.Names.Select((name, i) => $"{name} = {{this.{shape.Fields[i]}}}"));
        writer.Member("The names and values.", $"public override readonly string ToString() => FormattableString.Invariant($\"{text}\");");
    }

    /// <summary>The fleet's twin of a public struct, with a lane for each controller.</summary>
    public static void WriteLanes(CodeWriter writer, StructShape shape)
    {
        writer.Member("One lane a controller.", $"{Sequential}\nprivate struct {shape.Type}");
        using var body = writer.Block();
        if (shape.Count == 0) return;
        writer.Line($"public Vector<double> {string.Join(", ", shape.Fields)};");
        writer.Blank();
        writer.Line(Constructor(shape, "Vector<double>"));
        WriteConstructorBody(writer, shape);
    }

    private static string Constructor(StructShape shape, string number) => $"public {shape.Type}({string.Join(", ", shape.Fields.Select(name => $"{number} {name}"))})";

    private static void WriteConstructorBody(CodeWriter writer, StructShape shape)
    {
        using var body = writer.Block();
        foreach (var name in shape.Fields) writer.Line($"this.{name} = {name};");
    }
}
