using SafeCodegen.Compiler.Model;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Replay.Logs;

/// <summary>
/// Finds where a log first leaves each of the spec's ranges. That need be no contradiction, but no proof reaches there,
/// and it is how a wrong unit shows.
/// </summary>
internal sealed class RangeWatch(Spec spec)
{
    /// <summary>Of a range's width: what the rounding of a log's numbers can cause.</summary>
    private const double Rounding = 0.001;

    private const string Unproved = "No proof covers that. Check the range, and the column's unit.";

    private const string Applied = "The replay takes it as applied. If the drive limits it, log the limited command.";

    private readonly Dictionary<string, (long Line, string Text)> _first = [];

    public IEnumerable<(long Line, string Text)> Notes => _first.Values.Order();

    public void See(LogRow row)
    {
        for (var i = 0; i < row.State.Length; i++)
        {
            var state = spec.States[i];
            See(row.Line, state.Name, row.State[i], state.Range, state.Error?.Value ?? 0, Unproved);
        }

        for (var j = 0; j < row.Input.Length; j++)
        {
            if (spec.Inputs[j].Limits is { } limits)
                See(row.Line, spec.Inputs[j].Name, row.Input[j], limits, 0, Applied);
        }

        for (var k = 0; k < row.Parameters.Length; k++)
            See(row.Line, spec.Parameters[k].Name, row.Parameters[k], spec.Parameters[k].Range, 0, Unproved);
    }

    private void See(long line, string name, double value, ValueRange range, double error, string meaning)
    {
        var slack = error + (range.IsBounded ? Rounding * range.Width : 0);
        if ((value < range.Low - slack || value > range.High + slack) && !_first.ContainsKey(name))
            _first[name] = (line, $"'{name}' is {Given(value)} here, outside its range {range.Describe()}. {meaning}");
    }
}
