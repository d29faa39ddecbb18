using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Backends;

/// <summary>The table of entry points as the extension module reads it, and as type checkers see that module.</summary>
internal sealed class PythonNative(PackagedController controller, PythonSpec spec)
{
    private NativeInterface Api => controller.Api;

    private IEnumerable<NativeFunction> Functions => controller.C.Functions.Where(function => function.Name != "size");

    /// <summary>What a call gives in Python: the arrays that it writes, then its result.</summary>
    public static string ResultType(NativeFunction function)
    {
        var types = function.Written().Select(TypeOf).ToList();
        var result = function.Result;
        if (result != NativeResult.Nothing)
            types.Add(result == NativeResult.Status ? "Status" : result == NativeResult.Truth ? "bool" : "int");
        return types.Count > 1 ? $"tuple[{string.Join(", ", types)}]" : types.SingleOrDefault() ?? "None";
    }

    public static string TypeOf(NativeArgument written) => written.IsOneNumber ? "float" : "Array";

    public string Stubs()
    {
        var stubs = Functions.Select(function =>
            $"def {function.Name}(memory: bytearray, *given: object) -> {ResultType(function)}: ...");
        return $"from .names import Array\nfrom .status import Status\n\nSIZE: int\n\n{string.Join("\n", stubs)}";
    }

    public string Table()
    {
        var forms = Functions.Select(function => (Function: function, Arguments: FormsOf(function))).ToList();
        var longest = forms.SelectMany(form => form.Arguments).Max(argument => argument.Length * argument.Rows);
        var code = new CodeWriter();
        code.Lines($$"""
            {{CComments.Of(controller.Origin)}}
            #include "{{Api.Handle}}.h"

            #define PACKAGE "{{Api.Handle}}"
            #define BAD_ARITHMETIC {{Api.Constant("BAD_ARITHMETIC")}}
            #define ALL_STATUSES {{NumberText.Of(NativeHeader.Statuses.Sum(status => status.Value))}}
            #define MOST_ARGUMENTS {{NumberText.Of(forms.Max(form => form.Arguments.Count))}}

            typedef {{Api.Handle}} controller;
            typedef {{Api.Prefix}}_real real;

            typedef union
            {
                int32_t integer;
                real numbers[{{NumberText.Of(longest)}}];
            } slot;

            typedef struct
            {
                const char *name;
                int32_t (*call)(controller *, slot *);
                result_kind result;
                int count;
                argument arguments[MOST_ARGUMENTS];
            } entry_point;
            """);
        foreach (var function in Functions) WriteCall(code, function);
        code.Lines("\nstatic const entry_point entry_points[] =\n{");
        foreach (var (function, arguments) in forms)
        {
            var result = CNames.Upper(function.Result.ToString());
            code.Line($"    {{\"{function.Name}\", call_{function.Name}, {result}, {NumberText.Of(arguments.Count)}, "
                + $"{{{string.Join(", ", arguments.Select(argument => argument.Text).DefaultIfEmpty("{0}"))}}}}},");
        }

        code.Line("};");
        return LineWrapping.Apply(code.ToString());
    }

    // The derivatives are padded to the path's order, so Python passes no count.
    private static bool IsCount(NativeArgument argument) => argument.Name == "orders";

    private void WriteCall(CodeWriter code, NativeFunction function)
    {
        var passed = function.Arguments.Where(argument => !IsCount(argument)).ToList();
        var arguments = function.Arguments.Select(argument => IsCount(argument)
            ? Api.Constant("PATH_ORDER")
            : $"slots[{NumberText.Of(passed.IndexOf(argument))}].{(argument.IsInteger() ? "integer" : "numbers")}");
        code.Blank();
        using (code.Block($"static int32_t call_{function.Name}(controller *target, slot *slots)"))
        {
            if (passed.Count == 0) code.Line("(void)slots;");
            code.Line($"return {Api.Handle}_{function.Name}({string.Join(", ", arguments.Prepend("target"))});");
        }
    }

    private List<Form> FormsOf(NativeFunction function) =>
        [.. function.Arguments.Where(argument => !IsCount(argument)).Select(argument => FormOf(function, argument))];

    private Form FormOf(NativeFunction function, NativeArgument argument)
    {
        var (name, kind) = (argument.Name, argument.IsWritten ? "WRITTEN" : "READ");
        return argument switch
        {
            { Length: null } => new(name, "INTEGER", 0),
            { IsOneNumber: true, IsWritten: true } => new(name, "WRITTEN_NUMBER", 1),
            { Vector: not null } => new(name, kind, argument.Count(), spec.NamesOf(function, argument)),
            { Name: "derivatives" } =>
                new(name, "READ_ROWS", Api.Outputs.Names.Count, Api.Outputs.CountName, spec.PathOrder),
            _ when function.Name is "set_row" or "get_row" => new(name, kind, spec.WidestRow, PythonSpec.Row),
            _ => throw new InvalidOperationException($"Python cannot tell the length of {function.Name}'s {name}."),
        };
    }

    /// <summary>An <c>argument</c> of native.c.</summary>
    private sealed record Form(string Name, string Kind, int Length, string? Names = null, int Rows = 1)
    {
        public string Text => $"{{\"{Name}\", {Kind}, {NumberText.Of(Length)}, {NumberText.Of(Rows)}, \"{Names}\"}}";
    }
}
