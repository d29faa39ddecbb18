using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Writes the functions that Native AOT exports. They need no unsafe code, and no exception leaves them, as it would end the caller's process.</summary>
internal static class NativeExports
{
    public static void Write(CodeWriter code, string name, NativeInterface api)
    {
        code.Line("#if NET8_0_OR_GREATER");
        code.Line("using Interop = global::System.Runtime.InteropServices;");
        code.Blank();
        code.Line($"/// <summary>The functions of {api.Handle}.h, for a Native AOT shared library.</summary>");
        using (code.Block($"internal static class {name}Exports"))
        {
            code.Line("private const int BadCall = -1;");
            Export(code, api, "System::IntPtr", "create", "", "System::IntPtr.Zero", () => code.Line($"return Interop::GCHandle.ToIntPtr(Interop::GCHandle.Alloc(new {name}Controller()));"));
            code.Blank();
            code.Line($"[Interop::UnmanagedCallersOnly(EntryPoint = \"{api.Handle}_destroy\")]");
            using (code.Block("private static void Destroy(System::IntPtr handle)")) code.Line("if (handle != System::IntPtr.Zero) Interop::GCHandle.FromIntPtr(handle).Free();");

            foreach (var function in api.Functions())
            {
                var parameters = function.Arguments.Select(argument => argument.Length is null ? $", int {argument.Name}" : $", System::IntPtr {argument.Name}Address");
                Export(code, api, "int", function.Name, "System::IntPtr handle" + string.Concat(parameters), "BadCall", () => WriteBody(code, function));
            }

            code.Lines("""

                private static System::Span<double> At(System::IntPtr address, int length) => length < 0 || (address == System::IntPtr.Zero && length > 0)
                    ? throw new System::ArgumentException("There is no such array.")
                    : Interop::MemoryMarshal.CreateSpan(ref Services::Unsafe.AddByteOffset(ref Services::Unsafe.NullRef<double>(), address), length);
                """);
        }

        code.Line("#endif");
    }

    private static void WriteBody(CodeWriter code, NativeFunction function)
    {
        code.Line("Runtime::ISafeController controller = (Runtime::ISafeController)Interop::GCHandle.FromIntPtr(handle).Target!;");
        foreach (var array in function.Arguments.Where(argument => argument.Length is not null))
            code.Line($"System::Span<double> {array.Name} = At({array.Name}Address, {array.Length});");
        code.Lines(function.Body);
        if (!function.Body.StartsWith("return ", StringComparison.Ordinal)) code.Line("return 0;");
    }

    private static void Export(CodeWriter code, NativeInterface api, string type, string function, string parameters, string failure, Action body)
    {
        code.Blank();
        code.Line($"[Interop::UnmanagedCallersOnly(EntryPoint = \"{api.Handle}_{function}\")]");
        using (code.Block($"private static {type} {Names.Pascal(function)}({parameters})"))
        {
            using (code.Block("try")) body();
            using (code.Block("catch (System::Exception)")) code.Line($"return {failure};");
        }
    }
}
