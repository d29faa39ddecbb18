using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>
/// Writes the functions that Native AOT exports. They need no unsafe code, and no exception leaves them, as it would
/// end the caller's process.
/// </summary>
internal static class NativeExports
{
    private const string Handle = "System::IntPtr handle";

    public static void Write(CodeWriter code, string name, NativeInterface api)
    {
        code.Line("#if NET8_0_OR_GREATER");
        code.Line("using Interop = global::System.Runtime.InteropServices;");
        code.Blank();
        code.Line($"/// <summary>The functions of {api.Handle}.h, for a Native AOT shared library.</summary>");
        using (code.Block($"internal static class {name}Exports"))
        {
            code.Line("private const int BadCall = -1;");
            var create = $"return Interop::GCHandle.ToIntPtr(Interop::GCHandle.Alloc(new {name}Controller()));";
            using (Export(code, api, "System::IntPtr", "create", ""))
                Catching(code, "System::IntPtr.Zero", create);
            using (Export(code, api, "void", "destroy", Handle))
                code.Line("if (handle != System::IntPtr.Zero) Interop::GCHandle.FromIntPtr(handle).Free();");

            foreach (var function in api.Functions())
            {
                var parameters = string.Join(", ", function.Arguments.Select(Declaration).Prepend(Handle));
                using (Export(code, api, "int", function.Name, parameters))
                    Catching(code, "BadCall", string.Join("\n", BodyOf(function)));
            }

            code.Lines("""

                private static System::Span<double> At(System::IntPtr address, int length) => length < 0 || (address == System::IntPtr.Zero && length > 0)
                    ? throw new System::ArgumentException("There is no such array.")
                    : Interop::MemoryMarshal.CreateSpan(ref Services::Unsafe.AddByteOffset(ref Services::Unsafe.NullRef<double>(), address), length);
                """);
        }

        code.Line("#endif");
    }

    private static string Declaration(NativeArgument argument) =>
        argument.Length is null ? $"int {argument.Name}" : $"System::IntPtr {argument.Name}Address";

    private static IEnumerable<string> BodyOf(NativeFunction function)
    {
        yield return "Runtime::ISafeController controller = "
            + "(Runtime::ISafeController)Interop::GCHandle.FromIntPtr(handle).Target!;";
        foreach (var array in function.Arguments.Where(argument => argument.Length is not null))
            yield return $"System::Span<double> {array.Name} = At({array.Name}Address, {array.Length});";
        yield return function.Body;
        if (!function.Body.StartsWith("return ", StringComparison.Ordinal)) yield return "return 0;";
    }

    private static Closer Export(CodeWriter code, NativeInterface api, string type, string function, string parameters)
    {
        code.Blank();
        code.Line($"[Interop::UnmanagedCallersOnly(EntryPoint = \"{api.Handle}_{function}\")]");
        return code.Block($"private static {type} {Names.Pascal(function)}({parameters})");
    }

    private static void Catching(CodeWriter code, string failure, string body)
    {
        using (code.Block("try")) code.Lines(body);
        using (code.Block("catch (System::Exception)")) code.Line($"return {failure};");
    }
}
