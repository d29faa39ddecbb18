using System.CommandLine;
using System.CommandLine.Parsing;

namespace SafeCodegen.Cli.Output;

/// <summary>The files that a command line names. No result may go over another, by whatever path.</summary>
internal static class NamedFiles
{
    private static readonly string[] ResultOptions = ["--csv", "--report", "--charts"];

    /// <summary>The file for an option such as <c>--csv</c>, or null where it was not given.</summary>
    public static WholeFile? ForResults(ParseResult call, string option)
    {
        if (call.GetValue<string>(option) is not { } path) return null;

        // A slip of the hand must not cost the user another spec, either.
        if (new[] { path, Resolve(path) }.Any(name => name.EndsWith(".yaml", StringComparison.OrdinalIgnoreCase)))
            throw ToolException.WrongCall($"Cannot write '{path}': results do not go in a .yaml file.");
        RequireFree(call, [path], option);
        return new(path);
    }

    /// <summary>Refuses a path that leads to a file which the command reads, or writes for another option.</summary>
    public static void RequireFree(ParseResult call, IEnumerable<string> paths, string? option = null)
    {
        var named = call.CommandResult.Children.SelectMany(child => child switch
        {
            ArgumentResult argument => child.Tokens.Select(token => (argument.Argument.Name, token.Value)),
            OptionResult { Option.Name: var name } when name != option && ResultOptions.Contains(name) =>
                child.Tokens.Select(token => (Name: name, token.Value)),
            _ => [],
        }).ToList();
        foreach (var path in paths)
        {
            if (named.Find(other => RealPath.AreSame(Resolve(path), Resolve(other.Value))).Name is { } name)
                throw ToolException.WrongCall($"Cannot write '{path}': that file is also this command's {name}.");
        }
    }

    /// <summary>Refuses a result that leads to one of the files which the spec names.</summary>
    public static void RequireNoResultIn(ParseResult call, IEnumerable<string> linked)
    {
        var results = call.CommandResult.Children.OfType<OptionResult>()
            .Where(child => ResultOptions.Contains(child.Option.Name))
            .SelectMany(child => child.Tokens, (_, token) => token.Value).ToList();
        foreach (var file in linked)
        {
            if (results.Find(result => RealPath.AreSame(Resolve(result), Resolve(file))) is { } path)
                throw ToolException.WrongCall($"Cannot write '{path}': the spec reads that file.");
        }
    }

    private static string Resolve(string path)
    {
        try
        {
            return RealPath.Of(path);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // Opening it says what is wrong.
            return path;
        }
    }
}
