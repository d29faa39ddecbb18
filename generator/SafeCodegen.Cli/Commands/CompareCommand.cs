using System.CommandLine;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Commands;

internal sealed class CompareCommand : SpecCommand
{
    private static readonly CompileOptions Compiling = new() { WithScenario = true, FullEvidence = true };

    // The ideal controller knows the truth, so SMID has nothing to teach it.
    private static readonly (ControlMethod Method, bool Smid)[] Variants =
    [
        (ControlMethod.Ideal, false),
        .. from smid in new[] { false, true } from method in Enum.GetValues<ControlMethod>() where method != ControlMethod.Ideal select (method, smid),
    ];

    public CompareCommand(Terminal terminal)
        : base("compare", "Run every method that applies, with and without SMID", terminal) => ReportFiles.AddOptions(this);

    protected override ExitCode Run(ParseResult call, string path, bool asJson)
    {
        var design = SpecFile.CompileWithScenario(path, Compiling, Terminal).Design!;
        using var report = new ReportFiles(call);
        List<(RunSummary Summary, RunTrace? Trace)> runs = [];
        List<SkippedMethod> skipped = [];
        Terminal.WithProgress("Comparing", Variants.Length, advance =>
        {
            foreach (var (method, smid) in Variants)
            {
                if (TryRun(SpecCompiler.Vary(design, method, smid, Compiling), report.AreWanted, runs) is { } reason)
                    skipped.Add(new(method.ToString().ToLowerInvariant(), smid, reason));
                advance();
            }

            return runs;
        });

        var comparison = new Comparison([.. runs.Select(run => run.Summary)], skipped);
        if (report.AreWanted) report.Write(Report.OfComparison(comparison, [.. runs.Select(run => new TracedRun(run.Summary, run.Trace!))]));
        if (asJson) Terminal.Json(comparison.ToJson());
        else comparison.Print(Terminal);
        return comparison.IsSafe ? ExitCode.Fine : ExitCode.Failed;
    }

    /// <returns>Why the method does not apply, or null where it ran.</returns>
    private static string? TryRun(CompileResult variant, bool traced, List<(RunSummary, RunTrace?)> runs)
    {
        if (variant.Design is null) return variant.Diagnostics.First(diagnostic => diagnostic.Rule.Severity == Severity.Error).Message;
        var compiled = CompiledSpec.Load(variant);
        var (controller, scenario) = (compiled.CreateController(), compiled.CreateScenario());
        var trace = traced ? new RunTrace(controller, scenario) : null;
        try
        {
            runs.Add((new(controller.Info, Simulator.Run(controller, scenario, new() { OnSample = trace is null ? null : trace.Add })), trace));
            return null;
        }
        catch (ArgumentException refusal)
        {
            return refusal.Message;
        }
    }
}
