using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Writes the functions that Native AOT exports. They need no unsafe code, and no exception leaves them, as it would end the caller's process.</summary>
internal static class NativeExports
{
    public static void Write(CodeWriter code, string name, NativeInterface api)
    {
        code.Line("#if NET8_0_OR_GREATER");
        code.Line("using global::System.Runtime.InteropServices;");
        code.Blank();
        code.Line($"/// <summary>The functions of {api.Handle}.h, for a Native AOT shared library.</summary>");
        using (code.Block($"internal static class {name}Exports"))
        {
            code.Line("private const int BadCall = -1;");
            Export(code, api, "IntPtr", "create", "", "IntPtr.Zero", () => code.Line($"return GCHandle.ToIntPtr(GCHandle.Alloc(new {name}Controller()));"));
            code.Blank();
            code.Line($"[UnmanagedCallersOnly(EntryPoint = \"{api.Handle}_destroy\")]");
            using (code.Block("private static void Destroy(IntPtr handle)")) code.Line("if (handle != IntPtr.Zero) GCHandle.FromIntPtr(handle).Free();");

            foreach (var function in api.Functions())
            {
                var parameters = function.Arguments.Select(argument => argument.Length is null ? $", int {argument.Name}" : $", IntPtr {argument.Name}Address");
                Export(code, api, "int", function.Name, "IntPtr handle" + string.Concat(parameters), "BadCall", () => WriteBody(code, function));
            }

            code.Lines("""

                private static Span<double> At(IntPtr address, int length) => length < 0 || (address == IntPtr.Zero && length > 0)
                    ? throw new ArgumentException("There is no such array.")
                    : MemoryMarshal.CreateSpan(ref Unsafe.AddByteOffset(ref Unsafe.NullRef<double>(), address), length);
                """);
        }

        code.Line("#endif");
    }

    private static void WriteBody(CodeWriter code, NativeFunction function)
    {
        code.Line("var controller = (ISafeController)GCHandle.FromIntPtr(handle).Target!;");
        foreach (var array in function.Arguments.Where(argument => argument.Length is not null))
            code.Line($"var {array.Name} = At({array.Name}Address, {array.Length});");
        code.Lines(function.Body);
        if (!function.Body.StartsWith("return ", StringComparison.Ordinal)) code.Line("return 0;");
    }

    private static void Export(CodeWriter code, NativeInterface api, string type, string function, string parameters, string failure, Action body)
    {
        code.Blank();
        code.Line($"[UnmanagedCallersOnly(EntryPoint = \"{api.Handle}_{function}\")]");
        using (code.Block($"private static {type} {Names.Pascal(function)}({parameters})"))
        {
            using (code.Block("try")) body();
            using (code.Block("catch (Exception)")) code.Line($"return {failure};");
        }
    }
}
