using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeCodegen.Generator.Tests;

/// <summary>The files that a safe status rests on, as docs/trusted.md gives them.</summary>
public partial class TrustedBaseTests
{
    private static readonly string Compiler = Repository.PathOf("generator/SafeCodegen.Compiler");

    private static readonly string[] Trusted =
    [
        "Guard/GuardStep.cs", "Guard/GuardCall.cs", "Guard/IGuard.cs", "Steps/StepFlags.cs", "Guard/GuardDesigner.cs",
        "Guard/GuardRequest.cs", "Guard/GuardReport.cs", "Guard/Proof/StepProof.cs", "Guard/Proof/Watchlist.cs",
        "Guard/Proof/Envelope.cs", "Guard/Proof/LinkFall.cs", "Guard/Proof/FloatRange.cs",
        "Analysis/Proofs/PointError.cs", "Guard/Proof/SampleProof.cs", "Guard/Proof/IInputSearch.cs",
        "Guard/Proof/StartSet.cs", "Guard/Proof/HoldTiming.cs", "Guard/Proof/StartRoutine.cs",
        "Guard/Proof/TubeRoutines.cs", "Guard/Proof/EntryCache.cs", "Guard/Proof/LastSample.cs",
        "Guard/Proof/ChainRoutines.cs", "Guard/Proof/RowStore.cs", "Steps/Actuators.cs",
        "Guard/Proof/ParameterWatch.cs", "Guard/Proof/InputCheck.cs", "Guard/Proof/BarrierVerdicts.cs",
        "Guard/GuardDesign.cs", "Guard/Proof/GuardFrame.cs", "Guard/Proof/GuardedPlant.cs",
        "Guard/Proof/GuardedChain.cs", "Guard/Proof/PartFolder.cs", "Guard/Proof/UnknownCells.cs",
        "Guard/SetGuardDesigner.cs", "Analysis/Plants/StateReach.cs", "Methods/Cbf/ObservedStep.cs",
        "Methods/Cbf/ObservedChainStep.cs", "Methods/Cbf/BackupStep.cs", "Guard/SetGuard.cs", "Guard/Observer/",
        "Guard/Forms/", "Guard/Advance/", "Guard/Backup/", "Robots/Urdf/", "Robots/Covers/", "Robots/Spatial/",
        "Robots/Bodies/", "Methods/Robot/Design/", "Methods/Robot/Mechanics/", "Methods/Robot/Proof/",
        "Methods/Robot/RobotDesign.cs", "Methods/Robot/RobotFrame.cs", "Methods/Robot/RobotStep.cs",
        "Methods/Robot/RobotProgram.cs", "Reading/", "Model/", "Algebra/Linear/SymbolicSystem.cs", "Analysis/Matching/",
        "Algebra/Expressions/", "Algebra/Numbers/", "Algebra/Intervals/", "Algebra/Search/BranchAndBound.cs",
        "Algebra/Search/TightRange.cs", "Analysis/Chains/", "Analysis/Folding/", "Analysis/Proofs/Continuity.cs",
        "Analysis/Proofs/Domain.cs", "Analysis/Proofs/DomainSearch.cs",
        "Analysis/Proofs/ScratchGraph.cs", "Steps/ControllerFrame.cs", "Steps/BarrierGroup.cs", "Steps/RowMinimum.cs",
        "Steps/InputLimits.cs", "Steps/StepConstants.cs", "Ir/Values/", "Ir/Routines/", "Ir/Programs/", "Ir/Passes/",
        "Ir/Names.cs", "Ir/NameScope.cs", "Ir/Closer.cs", "Backends/Text/", "Backends/CSharp/", "Runtime/Intervals/",
        "Runtime/Forms/", "Runtime/Numerics/", "Runtime/Contract/", "Backends/C/*.cs", "Backends/Native/",
        "Backends/C/Runtime/double.c", "Backends/C/Runtime/float.c", "Backends/C/Runtime/float_functions.c",
        "Backends/C/Runtime/step_math.c", "Backends/C/Runtime/interval.c", "Backends/C/Runtime/affine_forms.c",
        "Backends/C/Runtime/machine.c", "Backends/C/Runtime/table_rows.c",
    ];

    private static readonly string[] Searches = ["Guard/Search/", "Methods/Robot/Search/"];

    private static readonly string[] Proofs =
    [
        "Guard/GuardDesign.cs", "Guard/Proof/", "Guard/Forms/", "Guard/Advance/", "Guard/Observer/", "Guard/Backup/",
        "Methods/Robot/Proof/", "Methods/Robot/Mechanics/",
    ];

    /// <summary>All that the proofs take from the searches, and why any value is sound.</summary>
    private static readonly string[] Seams =
    [
        // Any cuts cover Θ, any count of contractions leaves a tube, and a floor is taken to be at least 0.
        "GuardDesign.cs: CellChoice", "GuardDesign.cs: Contractions", "GuardDesign.cs: ChainScale",
        "TubeRoutines.cs: Contractions",

        // A guessed tube is checked, and a plan comes only from an input that was offered.
        "PieceAdvance.cs: TubeGuess", "BackupGuard.cs: PlanSearch",

        // These can add rows that are not needed, or give an attempt up.
        "HoldRows.cs: HoldNotes", "MarginRows.cs: PlanProjection", "PlanRows.cs: PlanProjection",
    ];

    [Fact]
    public void The_manual_lists_just_these()
    {
        var tables = File.ReadAllText(Repository.PathOf("docs/trusted.md")).Split("## What is not trusted")[0];
        var listed = tables.Split('\n').Where(line => line.StartsWith("| `", StringComparison.Ordinal))
            .SelectMany(line => Quoted().Matches(line.Split('|')[1]).Select(match => match.Groups[1].Value));
        Assert.Equal(Trusted, listed);
    }

    [Fact]
    public void Each_exists() => Assert.All(Trusted, entry => Assert.NotEmpty(FilesOf(entry)));

    [Fact]
    public void Every_file_of_a_guard_is_trusted_or_sets_no_status()
    {
        string[] untrusted =
        [
            .. Searches, "Guard/AllTime/", "Guard/StartTest.cs", "Guard/ProvableStarts.cs",
            "Guard/GuardedStartCondition.cs", "Robots/Search/", "Robots/RobotLimits.cs",
            "Methods/Robot/RobotDrawing.cs", "Methods/Robot/RobotMargins.cs", "Methods/Robot/RobotWorld.cs",
        ];
        string[] guards = ["Guard/", "Robots/", "Methods/Robot/"];
        Assert.Empty(guards.SelectMany(FilesOf).Except(Trusted.Concat(untrusted).SelectMany(FilesOf)));
    }

    [Fact]
    public void The_proofs_name_no_part_of_a_search_and_call_no_solver()
    {
        var searches = Searches.SelectMany(FilesOf).SelectMany(Nodes<TypeDeclarationSyntax>)
            .Where(type => type.Parent is not TypeDeclarationSyntax).Select(type => type.Identifier.Text).ToHashSet();
        searches.UnionWith(["Compromise", "CopyAnswer"]);
        var uses =
            from file in Proofs.SelectMany(FilesOf)
            from name in Nodes<IdentifierNameSyntax>(file)
            where searches.Contains(name.Identifier.Text)
            select $"{Path.GetFileName(file)}: {name}";
        Assert.Empty(uses.Except(Seams).ToList());
    }

    private static IEnumerable<string> FilesOf(string entry)
    {
        const string runtime = "Runtime/";
        var path = entry.StartsWith(runtime, StringComparison.Ordinal)
            ? Repository.PathOf("runtime/SafeCodegen.Runtime/" + entry[runtime.Length..])
            : Path.Combine(Compiler, entry);
        var files = entry.EndsWith('/')
            ? Directory.GetFiles(path, "*.cs", SearchOption.AllDirectories)
            : Directory.GetFiles(Path.GetDirectoryName(path)!, Path.GetFileName(path));
        return files.Select(Path.GetFullPath);
    }

    private static IEnumerable<T> Nodes<T>(string file) =>
        CSharpSyntaxTree.ParseText(File.ReadAllText(file)).GetRoot().DescendantNodes().OfType<T>();

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex Quoted();
}
