using System.Text.RegularExpressions;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Reading;
using SafeCodegen.Compiler.Tests.Specs;

namespace SafeCodegen.Compiler.Tests.Design;

internal static class Designing
{
    public static readonly CompileOptions Full = new() { FullEvidence = true };

    /// <summary>The paper's filter as published, for a text that names no method.</summary>
    public static readonly CompileOptions Ebsf = new() { Method = Model.ControlMethod.Ebsf };

    /// <summary>A cart on a line, with one barrier and no controller section.</summary>
    public static string Cart(string keep = "x <= 0.5", string more = "") => SpecReading.Matrices.Edit("x <= 0.5", keep) + more;

    /// <summary>The pillar's plant with another barrier and no controller section.</summary>
    public static string Plane(string keep, string more = "") =>
        Regex.Replace(Repository.SpecText("pillar"), @"(?s)barriers:.*", _ => $"barriers:\n  wall:\n    keep: {keep}\n{more}");

    /// <summary>The design of a text that must have no errors or warnings.</summary>
    public static ControllerDesign Clean(string text, CompileOptions? options = null)
    {
        var (design, diagnostics) = Run(text, options);
        Assert.Empty(diagnostics.Where(found => found.Rule.Severity != Severity.Note).Select(found => found.Format("spec")));
        return Assert.IsType<ControllerDesign>(design);
    }

    public static (ControllerDesign? Design, IReadOnlyList<Diagnostic> Diagnostics) Run(string text, CompileOptions? options = null)
    {
        var bag = new DiagnosticBag();
        return (SpecReader.Read(text, bag) is { } spec ? Designer.Design(spec, options ?? new(), bag) : null, bag.ToList());
    }

    public static MracDesign Mrac(this ControllerDesign design) => Assert.IsAssignableFrom<MracDesign>(design.Law);

    /// <summary>Proves κ without the rest of the design.</summary>
    public static (KappaProof Proof, MatchedSpec Spec, IReadOnlyList<Chain> Chains) Prove(string text, long work = 100_000_000)
    {
        var read = SpecReading.Clean(text);
        var spec = Matcher.Find(read).Spec!;
        var chains = new ChainBuilder(spec, new(), CancellationToken.None).Build();
        return (KappaProver.Prove(spec, chains, CancellationToken.None, work), spec, chains);
    }

    /// <summary>Chains of integrators, x0 to x(length − 1) for the first input and so on.</summary>
    public static string Integrators(int inputs, int length, string keep)
    {
        var states = Enumerable.Range(0, inputs * length).ToList();
        return $$"""
            name: Chains
            sample_time: 0.01
            states: { {{string.Join(", ", states.Select(i => $"x{i}: {{range: [-5, 5], enforce: false}}"))}} }
            inputs: [{{string.Join(", ", Enumerable.Range(0, inputs).Select(j => $"u{j}"))}}]
            dynamics: { {{string.Join(", ", states.Select(i => (i + 1) % length == 0 ? $"x{i}: u{i / length}" : $"x{i}: x{i + 1}"))}} }
            barriers: {wall: {keep: {{keep}} } }
            controller: {window: 2}
            """;
    }
}
