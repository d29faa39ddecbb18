using System.CommandLine;
using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Commands;

/// <summary>A command that runs the scenario under one method: what <c>simulate</c> and <c>stress</c> share.</summary>
internal abstract class RunCommand : SpecCommand
{
    private const string Methods = "cbf, ebsf, ebsb, acbf, racbf or ideal";

    private readonly Option<string> _method =
        new("--method") { Description = $"{Methods}, in place of the spec's", HelpName = "M" };
    private readonly Option<bool?> _smid = new("--smid")
    {
        Description = $"Shrink the parameter sets by {MethodNames.Smid} ('false': do not)",
    };

    private readonly NamedValuesOption _noise =
        new("--noise", "Gaussian sensor noise, as a deviation: 0.01, or x=0.01,vx=0.05", areSizes: true);

    private readonly Option<bool> _hostile = new("--hostile")
    {
        Description = "Filter an input that jumps between the limits, with sensor errors at their bounds",
    };

    private readonly Option<long> _seed = new("--seed")
    {
        Description = "Decides all that is random [default: 0]",
        HelpName = "S",
        CustomParser = WholeNumber.AtLeast(0),
    };

    protected RunCommand(string name, string description, Terminal terminal)
        : base(name, description, terminal)
    {
        Add(_method);
        Add(_smid);
        Add(_noise);
        Add(_hostile);
        Add(_seed);
        ReportFiles.AddOptions(this);
    }

    protected SimulationOptions SharedOptions(ParseResult call, ControllerInfo info) => new()
    {
        Noise = _noise.Read(call, info.States) is { } noise && noise.Any(deviation => deviation > 0) ? noise : null,
        Hostile = call.GetValue(_hostile),
        Seed = call.GetValue(_seed),
    };

    protected CompiledSpec Load(ParseResult call, string path)
    {
        var options = new CompileOptions { Method = Method(call), Smid = call.GetValue(_smid) };
        var result = SpecFile.CompileWithScenario(call, path, options, Terminal);
        return options.Smid == true && result.Design!.Choice.Method == ControlMethod.Cbf
            ? throw ToolException.WrongCall("--smid: SMID shrinks the parameter sets of ebsf, ebsb, acbf and racbf. "
                + "This run is under cbf, which learns with a Kalman filter and keeps the spec's ranges.")
            : CompiledSpec.Load(result);
    }

    /// <summary>The options above as words of a command line, for one run.</summary>
    protected IEnumerable<string> Repeat(ParseResult call, ScenarioRun run) =>
    [
        .. call.GetValue(_method) is { } method ? new[] { _method.Name, method } : [],
        .. call.GetValue(_smid) switch { true => new[] { _smid.Name }, false => [_smid.Name, "false"], null => [] },
        .. call.GetValue(_noise) is { } noise ? new[] { _noise.Name, noise } : [],
        .. run.Options.Hostile ? new[] { _hostile.Name } : [],
        .. run.IsRandom ? new[] { _seed.Name, Figures.Whole(run.Options.Seed) } : [],
    ];

    /// <summary>The simulator refuses only what the user asked of it, such as a spread with no safe start.</summary>
    protected static T Simulate<T>(Func<T> run)
    {
        try
        {
            return run();
        }
        catch (ArgumentException refusal)
        {
            throw new ToolException(ExitCode.Failed, refusal.Message);
        }
    }

    private ControlMethod? Method(ParseResult call)
    {
        if (call.GetValue(_method) is not { } name) return null;
        return Enum.GetNames<ControlMethod>().Contains(name, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<ControlMethod>(name, ignoreCase: true)
            : throw ToolException.WrongCall($"--method: '{name}' is not {Methods}.");
    }
}
