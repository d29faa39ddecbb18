using System.Text.RegularExpressions;
using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Writes controller.py: properties for the getters, and a method for each other entry point.</summary>
internal sealed class PythonClass(PackagedController controller, PythonSpec spec)
{
    // Python has these in another form than C: as optional arguments, or as views.
    private static readonly string[] Recast =
    [
        "init", "size", "track", "track_path", "reset", "reset_to", "get_parameters", "set_row", "get_row",
        "enable_row", "is_row_enabled",
    ];

    private static readonly (string Module, string[] Names)[] Imports =
    [
        ("memory", ["Memory"]), ("names", ["Array", "Rows", "Values"]), ("parameters", ["Parameters"]),
        ("spec", ["INPUTS", "MARGINS", "OUTPUTS", "PARAMETERS", "STATES", "TABLES", "THETAS"]), ("status", ["Status"]),
        ("tables", ["Table"]),
    ];

    public string Write()
    {
        var functions = controller.C.Functions.Where(function => !Recast.Contains(function.Name)).ToList();
        string[] members =
        [
            Summary(), "__slots__ = ()", .. functions.Where(function => !function.IsGetter()).Select(Method),
            .. RecastMembers(), .. functions.Where(function => function.IsGetter()).SelectMany(Properties),
        ];
        var body = PythonText.Indented(string.Join("\n\n", members));
        var code = Regex.Replace(body, "(?s)\"\"\".*?\"\"\"", "") + " Memory";
        var imports =
            from import in Imports
            let used = import.Names.Where(name => Regex.IsMatch(code, $@"\b{name}\b")).ToList()
            where used.Count > 0
            select $"from .{import.Module} import {string.Join(", ", used)}";
        var standard = controller.Has("set_row")
            ? "from collections.abc import Mapping\nfrom types import MappingProxyType\n\n"
            : "";
        return $"\"\"\"The controller.\"\"\"\n\n{standard}from . import _native\n{string.Join("\n", imports)}\n\n\n"
            + $"class Controller(Memory):\n{body}";
    }

    private static string Member(string signature, string docstring, string body) =>
        $"{signature}:\n{PythonText.Indented($"{docstring}\n{body}")}";

    private string Summary() => PythonText.Docstring(
        $"The safety filter of {controller.Program.Name}, for one plant.",
        $"Step it every {PythonText.Number(controller.Program.SampleTime)} s, and hold each input until the next. "
        + "Values go in as arrays in the spec's order or as mappings by its names, and come out as new arrays. "
        + "It can be copied and pickled.");

    private string Method(NativeFunction function)
    {
        var given = function.Given().Select(argument => (Name: PythonText.Identifier(argument.Name),
            Names: spec.NamesOf(function, argument), IsInteger: argument.IsInteger())).ToList();
        var parameters = given.Select(argument =>
            $"{argument.Name}: {(!argument.IsInteger ? "Values" : argument.Names is null ? "int" : "str | int")}");
        var passed = given.Select(argument => argument is { IsInteger: true, Names: { } names }
            ? $"{names}.place({argument.Name}, \"{argument.Name}\")"
            : argument.Name);
        var (type, call) = (PythonNative.ResultType(function), string.Join(", ", passed.Prepend("self._memory")));
        var results = function.Written().Select(argument => argument.Name).ToList();
        if (function.Result == NativeResult.Status) results.Add("status");
        var returns = results.Count > 1 ? $"Returns `({string.Join(", ", results)})`." : "";
        return Member(
            $"def {PythonText.Identifier(function.Name)}({string.Join(", ", parameters.Prepend("self"))}) -> {type}",
            PythonText.Docstring(function.Purpose(), returns),
            $"{(type == "None" ? "" : "return ")}_native.{function.Name}({call})");
    }

    private IEnumerable<string> Properties(NativeFunction getter)
    {
        var (call, written) = ($"return _native.{getter.Name}(self._memory)", getter.Arguments);
        if (written.Length == 0)
            return [Property(getter.NameOf(), PythonNative.ResultType(getter), getter.Purpose(), call)];
        if (getter.GivesRowsOfStates())
        {
            var summary = $"{getter.PurposeOf(written[0])} A row for each, in the order of `STATES`.";
            return [Property(getter.NameOf(), "Array", summary, $"{call}.reshape(-1, len(STATES))")];
        }

        return written.Select((argument, i) => Property(
            getter.NameOf(argument), PythonNative.TypeOf(argument),
            getter.PurposeOf(argument)
            + (spec.NamesOf(getter, argument) is { } names ? $" In the order of `{names}`." : ""),
            written.Length == 1 ? call : $"{call}[{NumberText.Of(i)}]"));
    }

    private static string Property(string name, string type, string summary, string body) =>
        Member($"@property\ndef {PythonText.Identifier(name)}(self) -> {type}", PythonText.Docstring(summary), body);

    private IEnumerable<string> RecastMembers()
    {
        if (controller.Has("track"))
        {
            yield return Member(
                "def track(self, state: Values, target: Values, derivatives: Rows | None = None)"
                + " -> tuple[Array, Status]",
                PythonText.Docstring("Steps towards a set point for the outputs, or along a path.",
                    "`derivatives` has a row for the target's velocity, then one for its acceleration, up to "
                    + "`PATH_ORDER`. Rows that are left out count as 0. Returns `(input, status)`."),
                """
                if derivatives is None:
                    return _native.track(self._memory, state, target)
                return _native.track_path(self._memory, state, target, derivatives)
                """);
        }

        yield return Member(
            "def reset(self, theta: Values | None = None, lambda_: Values | None = None) -> None",
            PythonText.Docstring("Forgets all that was learned. Parameters and tables stay.",
                "Given estimates that were learned earlier, it starts from those. It raises ValueError, and changes "
                + "nothing, where they are outside the spec's sets."),
            """
            if theta is None and lambda_ is None:
                _native.reset(self._memory)
                return
            first = Controller()
            theta = first.theta if theta is None else theta
            _native.reset_to(self._memory, theta, first.lambda_ if lambda_ is None else lambda_)
            """);
        if (controller.Has("set_parameters"))
        {
            yield return Property("parameters", "Parameters", "The run-time parameters by name, to read and to assign.",
                "return Parameters(self._memory)");
        }

        if (!controller.Has("set_row")) yield break;
        yield return Property("tables", "Mapping[str, Table]", "The rows of each barrier that has them, by its name.",
            "return MappingProxyType({name: Table(self._memory, index) for index, name in enumerate(TABLES)})");
    }
}
