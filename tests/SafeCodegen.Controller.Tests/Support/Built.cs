using System.Collections.Concurrent;
using SafeCodegen.Cli;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Simulation;

namespace SafeCodegen.Controller.Tests;

/// <summary>A spec whose emitted code has compiled without a warning. Each is built once for all tests.</summary>
internal sealed class Built
{
    private static readonly ConcurrentDictionary<(string, CompileOptions), Lazy<Built>> Cache = [];

    private readonly CompiledSpec _compiled;

    private Built(CompileResult result) => (Result, _compiled) = (result, CompiledSpec.Load(result));

    public CompileResult Result { get; }

    public ControllerDesign Design => Result.Design!;

    public Type ControllerType => TypeOf(GeneratedKind.Controller);

    public static Built From(string text, ControlMethod? method = null, bool? smid = null)
    {
        var options = new CompileOptions { WithScenario = true, Method = method, Smid = smid };
        return Cache.GetOrAdd((text, options), _ => new(() => new(SpecCompiler.Compile(text, options)))).Value;
    }

    public static Built Example(string name, ControlMethod? method = null, bool? smid = null) =>
        From(Repository.SpecText(name), method, smid);

    /// <summary>One of <c>tests/cases</c>, with these controller settings and any more keys.</summary>
    public static Built Case(string name, string settings, string more = "") =>
        From($"{Repository.CaseText(name)}\ncontroller: {{{settings}}}\n{more}");

    public Runtime.ISafeController Controller() => _compiled.CreateController();

    public IScenario Scenario() => _compiled.CreateScenario();

    public Type TypeOf(GeneratedKind kind) => _compiled.Assembly.GetType(FileOf(kind).TypeName, throwOnError: true)!;

    public string Text(GeneratedKind kind) => FileOf(kind).Text;

    public T Constant<T>(string name) => (T)ControllerType.GetField(name)!.GetValue(null)!;

    /// <summary>One of the controller's nested structs, which tests can name only at run time.</summary>
    public dynamic Struct(string name, params double[] fields) =>
        Activator.CreateInstance(ControllerType.GetNestedType(name)!, [.. fields.Cast<object>()])!;

    public (SimulationResult Result, List<Sample> Samples) Simulate()
    {
        var samples = new List<Sample>();
        return (Simulator.Run(Controller(), Scenario(), new() { OnSample = samples.Add }), samples);
    }

    private GeneratedFile FileOf(GeneratedKind kind) => Result.Files.Single(file => file.Kind == kind);
}
