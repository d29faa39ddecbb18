using System.CommandLine;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Cli.Commands;

internal sealed class CompareCommand : SpecCommand
{
    private static readonly CompileOptions Compiling = new() { WithScenario = true };

    private static readonly ControlMethod[] Adaptive =
        [ControlMethod.Ebsf, ControlMethod.Ebsb, ControlMethod.Acbf, ControlMethod.Racbf];

    // The ideal controller knows the truth, and the CBF filter learns in its own way, so SMID is for the others.
    private static readonly (ControlMethod Method, bool Smid)[] Variants =
    [
        (ControlMethod.Ideal, false),
        .. Adaptive.Select(method => (method, false)),
        .. Adaptive.Select(method => (method, true)),
        (ControlMethod.Cbf, false),
    ];

    public CompareCommand(Terminal terminal)
        : base("compare", "Run the scenario under every method that applies", terminal) => ReportFiles.AddOptions(this);

    protected override ExitCode Run(ParseResult call, string path, bool asJson)
    {
        var written = SpecFile.CompileWithScenario(call, path, Compiling, Terminal);
        using var report = new ReportFiles(call);
        var runs = new Runs(report.AreWanted);
        Terminal.WithProgress("Comparing", Variants.Length, advance =>
        {
            foreach (var (method, smid) in Variants)
            {
                runs.Add(SpecCompiler.Vary(written.Design!, method, smid, Compiling), method, smid);
                advance();
            }

            return runs;
        });
        runs.AddAsWritten(written);

        var comparison = new Comparison(runs.Summaries, runs.Skipped);
        if (report.AreWanted) report.Write(Report.OfComparison(comparison, runs.Traced));
        if (asJson) Terminal.Json(comparison.ToJson());
        else comparison.Print(Terminal);
        return comparison.IsSafe ? ExitCode.Fine : ExitCode.Failed;
    }

    private sealed class Runs(bool areTraced)
    {
        private readonly HashSet<MethodChoice> _tried = [];

        public List<RunSummary> Summaries { get; } = [];

        public List<TracedRun> Traced { get; } = [];

        public List<SkippedMethod> Skipped { get; } = [];

        public void Add(CompileResult variant, ControlMethod method, bool smid, bool isAsWritten = false)
        {
            if (TryRun(variant, isAsWritten) is { } reason) Skipped.Add(new(Figures.Word(method), smid, reason));
        }

        /// <summary>
        /// A named method is the paper's law, with no guard. So a spec that names none is a variant of its own.
        /// </summary>
        public void AddAsWritten(CompileResult written)
        {
            var choice = written.Design!.Choice;
            if (!_tried.Contains(choice)) Add(written, choice.Method, choice.UsesSmid, isAsWritten: true);
        }

        /// <returns>Why the method does not apply, or null where it ran.</returns>
        private string? TryRun(CompileResult variant, bool isAsWritten)
        {
            if (variant.Design is null)
                return variant.Diagnostics.First(found => found.Rule.Severity == Severity.Error).Message;
            var run = new ScenarioRun(CompiledSpec.Load(variant), new()) { IsAsWritten = isAsWritten };
            _tried.Add(variant.Design.Choice);
            try
            {
                if (areTraced) Traced.Add(TracedRun.Make(run));
                Summaries.Add(areTraced ? Traced[^1].Summary : run.Simulate());
                return null;
            }
            catch (ArgumentException refusal)
            {
                return refusal.Message;
            }
        }
    }
}
