using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Cli.Replay.Logs;

/// <summary>
/// What a spec needs of a log: the time, the measured states, the inputs and the parameters, in that order.
/// </summary>
internal static class SpecChannels
{
    private static readonly string[] TimeNames = ["t", "time", "t_"];

    private static readonly string[] TimeHeadings =
    [
        .. TimeNames, "timestamp", "seconds", "millis", "micros", "elapsed", "elapsed time", "datetime",
        .. new[] { "t", "time", "timestamp" }.SelectMany(word =>
            new[] { "s", "ms", "us", "ns" }.Select(unit => $"{word}_{unit}")),
    ];

    /// <param name="columns">By name, the heading that the user gave it.</param>
    public static List<Channel> Of(Spec spec, IReadOnlyList<(string Name, string Heading)> columns)
    {
        List<Channel> channels =
        [
            .. spec.States.Where(state => state.IsMeasured).Select(state => Named(state.Name, isRequired: true)),
            .. spec.Inputs.Select(input => Named(input.Name, isRequired: true)),
            .. spec.Parameters.Select(parameter => Named(parameter.Name, isRequired: false)),
        ];
        var own = channels.ConvertAll(channel => channel.Name);
        var timeNames = TimeNames.Except(own).DefaultIfEmpty("(time)").ToList();
        channels.Insert(0,
            new(timeNames[0], [.. TimeHeadings.Except(own, StringComparer.OrdinalIgnoreCase).Union(timeNames)], false));

        var given = new HashSet<int>();
        foreach (var (name, heading) in columns)
        {
            var index = timeNames.Contains(name) ? 0 : channels.FindIndex(channel => channel.Name == name);
            if (index < 0) throw ToolException.WrongCall($"--column: {Unknown(name, spec, channels)}");
            if (!given.Add(index)) throw ToolException.WrongCall($"--column: '{name}' is given twice.");
            channels[index] = channels[index].From(heading);
        }

        return channels[0].Factor is > 1e-15 and < 1e6
            ? channels
            : throw ToolException.WrongCall("--column: the time's factor is its unit in seconds, such as 0.001.");

        static Channel Named(string name, bool isRequired) => new(name, [name], isRequired);
    }

    /// <summary>Where each channel but the time goes.</summary>
    public static IEnumerable<(double[] Values, int Index)> PlacesIn(LogRow row, Spec spec) =>
    [
        .. spec.States.Where(state => state.IsMeasured).Select(state => (row.State, state.Symbol.Index)),
        .. spec.Inputs.Select(input => (row.Input, input.Symbol.Index)),
        .. spec.Parameters.Select(parameter => (row.Parameters, parameter.Symbol.Index)),
    ];

    private static string Unknown(string name, Spec spec, List<Channel> channels) =>
        spec.States.Any(state => state.Name == name)
            ? $"the spec says that '{name}' is not measured, so it takes no column."
            : $"{Wording.Quote(name)} is not the time, a measured state, an input or a parameter. "
                + Wording.Suggest(name, channels.ConvertAll(channel => channel.Name));
}
