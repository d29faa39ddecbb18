using System.Text.Json;
using SafeCodegen.Cli.Output;

namespace SafeCodegen.Cli.Tests;

/// <summary>One call of the tool, made in this process.</summary>
internal sealed record ToolRun(int ExitCode, string Out, string Error)
{
    /// <summary>Fails unless standard output is one JSON value and nothing else.</summary>
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Out);

    /// <summary>Standard output on one line, with single spaces.</summary>
    public string Flat => string.Join(' ', Out.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    public static ToolRun Of(params string[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        return new(Tool.Run(arguments, new Terminal(output, error)), output.ToString(), error.ToString());
    }

    public double Number(string key) => Json.GetProperty(key).GetDouble();

    public bool Flag(string key) => Json.GetProperty(key).GetBoolean();
}
