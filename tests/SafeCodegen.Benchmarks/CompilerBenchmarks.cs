using BenchmarkDotNet.Attributes;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Methods;

namespace SafeCodegen.Benchmarks;

/// <summary>The warm generator on each example.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class CompilerBenchmarks
{
    private string _text = "";
    private ControllerDesign? _design;

    public static IEnumerable<string> Examples => Data.Examples;

    [ParamsSource(nameof(Examples))]
    public string Example { get; set; } = "";

    [GlobalSetup]
    public void Read()
    {
        _text = Data.Spec(Example);
        _design = WholeBuild().Design ?? throw new InvalidOperationException("The example does not build.");
    }

    /// <summary>From text to C#, with the proof where the law needs one.</summary>
    [Benchmark]
    public CompileResult WholeBuild() => SpecCompiler.Compile(_text, new());

    [Benchmark]
    public KappaProof ProofAlone() => KappaProver.Prove(_design!.Spec, _design.Chains, CancellationToken.None);
}
