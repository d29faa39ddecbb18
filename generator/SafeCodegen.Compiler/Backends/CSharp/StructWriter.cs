using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

internal sealed class StructWriter(CodeWriter writer, CSharpNames names)
{
    private const string Sequential =
        "[System::Runtime.InteropServices.StructLayout(System::Runtime.InteropServices.LayoutKind.Sequential)]";

    public void WritePublic(StructShape shape, string summary)
    {
        var fields = names.FieldsOf(shape);
        writer.Member(summary, $"{Sequential}\npublic struct {shape.Type}");
        using var body = writer.Block();
        for (var i = 0; i < shape.Count; i++) writer.Member($"The value of <c>{shape.Names[i]}</c>.", $"public double {fields[i]};");
        if (shape.Count == 0) return;
        writer.Member("Sets every field.", Constructor(shape, "double"));
        WriteConstructorBody(shape);
        var text = string.Join(", ", shape.Names.Select((name, i) => $"{name} = {{this.{fields[i]}}}"));
        writer.Member("The names and values.", $"public override readonly string ToString() => System::FormattableString.Invariant($\"{text}\");");
    }

    /// <param name="inLanes">For a fleet's twin of a struct, with a lane for each controller.</param>
    public void WritePrivate(StructShape shape, bool inLanes)
    {
        var element = CSharpNames.TypeOf(shape.Scalar, inLanes);
        writer.Blank();
        if (inLanes) writer.Line("/// <summary>One lane a controller.</summary>");
        writer.Lines($"{Sequential}\nprivate struct {shape.Type}");
        using var body = writer.Block();
        if (shape.Count == 0) return;
        writer.Line($"public {element} {string.Join(", ", names.FieldsOf(shape))};");
        writer.Blank();
        writer.Line(Constructor(shape, element));
        WriteConstructorBody(shape);
    }

    private string Constructor(StructShape shape, string element) =>
        $"public {shape.Type}({string.Join(", ", names.FieldsOf(shape).Select(name => $"{element} {name}"))})";

    private void WriteConstructorBody(StructShape shape)
    {
        using var body = writer.Block();
        foreach (var name in names.FieldsOf(shape)) writer.Line($"this.{name} = {name};");
    }
}
