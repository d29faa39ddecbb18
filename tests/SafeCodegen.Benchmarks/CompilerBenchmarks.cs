using BenchmarkDotNet.Attributes;
using SafeCodegen.Compiler;

namespace SafeCodegen.Benchmarks;

/// <summary>The warm generator on each example.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class CompilerBenchmarks
{
    private string _text = "";

    public static IEnumerable<string> Examples => Data.Examples;

    [ParamsSource(nameof(Examples))]
    public string Example { get; set; } = "";

    [GlobalSetup]
    public void Read()
    {
        _text = Data.Spec(Example);
        if (WholeBuild().Design is null) throw new InvalidOperationException("The example does not build.");
    }

    /// <summary>From text to C#, with the proof where the law needs one.</summary>
    [Benchmark]
    public CompileResult WholeBuild() => SpecCompiler.Compile(_text, new());
}
