using SafeCodegen.Cli;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>A controller whose emitted code was edited before it was compiled.</summary>
internal static class Tampered
{
    public static (ControllerDesign Design, ISafeController Controller) Build(string spec, Func<string, string> tamper)
    {
        var result = Built.From(spec).Result;
        var file = result.Files.Single(each => each.Kind == GeneratedKind.Controller);
        var edited = tamper(file.Text);
        Assert.NotEqual(file.Text, edited);
        return (result.Design!, CompiledSpec.Load(result with { Files = [file with { Text = edited }] }).CreateController());
    }
}
