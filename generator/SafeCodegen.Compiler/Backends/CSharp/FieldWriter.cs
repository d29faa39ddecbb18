using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Declares a program's variables and library objects. All are allocated once, with the object.</summary>
internal sealed class FieldWriter(CodeWriter writer, MethodSet methods)
{
    /// <summary>Past this, a constructor's arrays get a line each.</summary>
    private const int MaxArgumentsLength = 60;

    public static string New(LibraryObject item) => $"new Runtime::{item.Class}({string.Join(", ", item.Arguments.Select(Argument))})";

    public static string New(Variable array) =>
        $"new {CSharpNames.TypeOf(array.Type.Scalar, array.InLanes)}[{NumberText.Of(array.Type.Length!.Value)}]";

    public void Write(LibraryObject item)
    {
        var type = "Runtime::" + item.Class;
        var start = $"private readonly {type} {CSharpNames.Field(item.Name)} = new {type}(";
        var arguments = item.Arguments.Select(Argument).ToList();
        writer.Lines(arguments.Sum(argument => argument.Length) <= MaxArgumentsLength
            ? $"{start}{string.Join(", ", arguments)});"
            : $"{start}\n    {string.Join(",\n    ", arguments)});");
    }

    public void WriteState(IEnumerable<Variable> variables)
    {
        foreach (var state in variables.Where(variable => variable.Storage == Storage.State))
            writer.Line(Declaration(state) + (state.Summary is null ? "" : " // " + state.Summary));
    }

    /// <summary>The scratch that is not an array, a line for each type.</summary>
    public void WriteScratch(IEnumerable<Variable> variables)
    {
        var scratch = variables.Where(variable => variable is { Storage: Storage.Scratch, Type.IsArray: false });
        foreach (var group in scratch.GroupBy(CSharpNames.TypeOf))
            writer.Line($"private {group.Key} {string.Join(", ", group.Select(methods.Names.Of))};");
    }

    /// <summary>Constant arrays, and then scratch arrays.</summary>
    public void WriteArrays(IReadOnlyList<Variable> variables)
    {
        foreach (var constant in variables.Where(variable => variable.Storage == Storage.Constant))
        {
            var rows = constant.Initial.Select((value, i) => (value, i)).GroupBy(entry => entry.i / constant.RowLength, entry => entry.value);
            writer.Line($"private static readonly {CSharpNames.TypeOf(constant.Type.Scalar, false)}[] {methods.Names.Of(constant)} =");
            writer.Lines(CSharpText.Rows(rows.Select(row => row.Select(methods.Spell))) + ";");
        }

        var arrays = variables.Where(variable => variable is { Storage: Storage.Scratch, Type.IsArray: true }).Concat(methods.Scratch);
        foreach (var array in arrays.OrderBy(methods.Names.Of, StringComparer.Ordinal)) writer.Line(Declaration(array));
    }

    private static string Argument(object value) => value switch
    {
        int whole => NumberText.Of(whole),
        double number => CSharpText.Bound(number),
        _ => CSharpText.Array("double", ((IEnumerable<double>)value).Select(CSharpText.Bound)),
    };

    private string Declaration(Variable variable)
    {
        var name = methods.Names.Of(variable);
        if (!variable.Type.IsArray) return $"private {CSharpNames.TypeOf(variable)} {name};";
        return $"private readonly {CSharpNames.TypeOf(variable.Type.Scalar, variable.InLanes)}[] {name} = {New(variable)};";
    }
}
