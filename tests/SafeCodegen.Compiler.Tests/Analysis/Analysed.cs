using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Compiler.Tests.Analysis;

/// <summary>A spec's chains and all that reading and analysis report, with no method's design.</summary>
internal sealed record Analysed(Spec? Spec, IReadOnlyList<Chain> Chains, IReadOnlyList<Diagnostic> Diagnostics)
{
    /// <summary>A cart whose ranges add no chains.</summary>
    public const string Cart = """
        name: Cart
        sample_time: 0.01
        states: {x: {range: [-2, 2], enforce: false}, v: {range: [-3, 3], enforce: false}}
        inputs: {u: [-5, 5]}
        dynamics: {x: v, v: u}
        barriers: {wall: {keep: x <= 1}}

        """;

    public IEnumerable<string> Codes => Diagnostics.Select(found => found.Rule.Code);

    public static Analysed Analyse(string text, bool splitsPieces = true)
    {
        var bag = new DiagnosticBag();
        var spec = SpecReader.Read(text, bag);
        if (spec is null || bag.HasErrors) return new(spec, [], bag.ToList());

        var chains = new ChainBuilder(spec, bag, CancellationToken.None) { SplitsPieces = splitsPieces }.Build();
        var singularPoints = new SingularPoints(spec, bag, CancellationToken.None);
        singularPoints.CheckPlant();
        foreach (var chain in chains) singularPoints.Check(chain);
        return new(spec, chains, bag.ToList());
    }

    /// <summary>The chains of a text that must have no diagnostics.</summary>
    public static IReadOnlyList<Chain> CleanChains(string text)
    {
        var analysed = Analyse(text);
        Assert.Empty(analysed.Diagnostics.Select(found => found.Format("spec")));
        return analysed.Chains;
    }
}
