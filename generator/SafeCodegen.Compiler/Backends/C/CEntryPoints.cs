using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>A public function. Its body starts with the checks for null pointers.</summary>
internal sealed record CEntryPoint(string Summary, string Signature, string Body);

/// <summary>
/// The public functions: those of the Native AOT library, with <c>init</c> in place of create and destroy.
/// </summary>
internal sealed class CEntryPoints(
    ControllerProgram program, CFunctions functions, CConstants constants, CParameters parameters)
{
    public const string Controller = "controller";

    private CSymbols Symbols => functions.Symbols;

    private Ports Ports => program.Ports;

    private string BadCall => Symbols.PublicConstant("BadCall");

    public IEnumerable<CEntryPoint> All()
    {
        var (api, handle) = (Symbols.Api, Symbols.Api.Handle);
        yield return Entry(
            new("init", "Call it before any other. It gives parameters and tables their values in the spec.", ""));
        yield return new("The bytes of a controller, for callers in other languages.", $"size_t {handle}_size(void)",
            $"return sizeof({handle});");
        foreach (var function in api.Functions()) yield return Entry(function);
        if (!program.UsesSmid) yield break;

        yield return Entry(new("get_bounds", "Copies out the box to which SMID has narrowed the unknowns.", "",
            api.Out("theta_low", api.Theta), api.Out("theta_high", api.Theta),
            api.Out("lambda_low", api.Inputs), api.Out("lambda_high", api.Inputs)));
    }

    private CEntryPoint Entry(NativeFunction function)
    {
        var pointers = function.Arguments
            .Where(argument => argument.Length is not (null or "0") && argument.Name != "derivatives");
        var checks = pointers.Select(argument => argument.Name).Prepend(Controller).Select(name => $"{name} == NULL");
        var unused = function.Arguments.Where(argument => argument.Length == "0")
            .Select(argument => $"(void){argument.Name};");
        string[] body = [$"if ({string.Join(" || ", checks)}) return {BadCall};", .. unused, .. BodyOf(function.Name)];
        return new(function.Summary, Symbols.Api.Signature(function, Symbols.RealType), string.Join("\n", body));
    }

    private IEnumerable<string> BodyOf(string function)
    {
        var (theta, lambda) = (program.Readouts.Theta, program.Readouts.Lambda);
        return function switch
        {
            "init" =>
            [
                $"clear_bytes({Controller}, sizeof *{Controller});", .. functions.Objects.Construction(Controller),
                .. parameters.Construction(), Call(program.Reset) + ";", "return 0;",
            ],
            "step" => [Advance("reference", isInput: false)],
            "filter" => [Advance("wish", isInput: true)],
            "track" => Track(program.ReferenceFor),
            "track_path" => TrackPath(),
            "reset" => [Call(program.Reset) + ";", "return 0;"],
            "reset_to" => ResetTo(),
            "get_estimates" => [.. CopyOut("theta", theta.Value), .. CopyOut("lambda", lambda.Value), "return 0;"],
            "get_bounds" =>
            [
                .. CopyOut("theta_low", theta.Low), .. CopyOut("theta_high", theta.High),
                .. CopyOut("lambda_low", lambda.Low), .. CopyOut("lambda_high", lambda.High), "return 0;",
            ],
            "margins_at" => [Call(program.MarginsAt, "state", "margins") + ";", "return 0;"],
            "is_inside_safe_set" => IsInsideSafeSet(),
            "get_contradictions" => [$"return {Readout("Contradictions")};"],
            "set_parameters" => [parameters.SetParameters()],
            "set_row" => [$"return table_set_row(table_of({Controller}, table), row, values) ? 0 : {BadCall};"],
            "enable_row" =>
                [$"return table_enable_row(table_of({Controller}, table), row, enabled != 0) ? 0 : {BadCall};"],
            _ => throw new InvalidOperationException($"The C back end has no {function}."),
        };
    }

    private string Call(Procedure procedure, params IEnumerable<string> arguments) =>
        functions.Call(procedure, Controller, arguments.Select(argument => new Phrase(argument))).Text;

    private string Advance(string nominal, bool isInput) =>
        $"return {Call(program.Advance, "state", nominal, isInput ? "true" : "false", "input")};";

    private string[] Track(Procedure referenceFor)
    {
        var arguments = referenceFor.Parameters.Select(parameter =>
            parameter.Equals(Ports.StateIn) ? "state"
            : parameter.Equals(Ports.SetPointIn) ? "target"
            : parameter.Equals(Ports.DerivativesIn) ? "path"
            : "reference");
        var declaration = $"real reference[{Symbols.CountOf(Ports.Input)}];";
        return [declaration, Call(referenceFor, arguments) + ";", Advance("reference", isInput: false)];
    }

    private string[] TrackPath()
    {
        var check = $"if (orders < 0 || (orders > 0 && derivatives == NULL)) return {BadCall};";
        if (program.Path is not { Order: > 0 } path) return [check, .. Track(program.ReferenceFor)];
        var (order, outputs) = (Symbols.PublicConstant("PathOrder"), Symbols.CountOf(Ports.SetPoint));
        return
        [
            check, $"real path[{order} * {outputs}];",
            $"for (int i = 0; i < {order} * {outputs}; i++)\n    path[i] = i / {outputs} < orders ? derivatives[i] : 0;",
            .. Track(path.ReferenceFor),
        ];
    }

    private IEnumerable<string> ResetTo()
    {
        var restart = program.Restart;
        (string Name, IReadOnlyList<Bounds> Ranges, Variable Kept)[] all =
        [
            ("theta", restart.Theta, program.Readouts.Theta.Value),
            ("lambda", restart.Lambda, program.Readouts.Lambda.Value),
        ];
        var estimates = all.Where(estimate => estimate.Ranges.Count > 0).ToList();
        foreach (var (name, ranges, kept) in estimates)
        {
            var low = constants.Bounds($"least {name}", ranges.Select(range => range.Low));
            var high = constants.Bounds($"greatest {name}", ranges.Select(range => range.High));
            yield return $"if (!all_within({name}, {low}, {high}, {Symbols.CountOf(kept.Type)})) return {BadCall};";
        }

        if (restart.ThetaSet is { } set)
            yield return $"if (!{functions.Objects.Call(set, "Contains", Controller, [new("theta")]).Text}) return {BadCall};";
        yield return "\n/* Copied first, as they may be this controller's own estimates. */";
        foreach (var (name, _, kept) in estimates)
        {
            yield return $"real first_{name}[{Symbols.CountOf(kept.Type)}];";
            yield return $"copy_numbers(first_{name}, {name}, {Symbols.CountOf(kept.Type)});";
        }

        yield return Call(program.Reset) + ";";
        foreach (var (name, _, kept) in estimates)
            yield return $"copy_numbers({Symbols.Of(kept, Controller)}, first_{name}, {Symbols.CountOf(kept.Type)});";
        foreach (var (target, value) in restart.Overrides)
            yield return $"{Symbols.Of(target, Controller)} = {functions.Syntax.SpellFixed(value)};";
        yield return "return 0;";
    }

    private string[] CopyOut(string name, Variable kept) => CSymbols.LengthOf(kept.Type) == 0
        ? []
        : [$"copy_numbers({name}, {Symbols.Of(kept, Controller)}, {Symbols.CountOf(kept.Type)});"];

    private string[] IsInsideSafeSet()
    {
        var (count, ceiling) = (Symbols.CountOf(Ports.State), functions.Syntax.SpellFixed(program.SignCeiling));
        return
        [
            $"if (!all_finite(state, {count})) return 0;",
            $"real gradient[{count}], rate, least_link;",
            $"const real soft_margin = {Call(program.SoftMargin, "state", ceiling, "gradient", "&rate", "&least_link")};",
            "return soft_margin >= 0 && least_link >= 0;",
        ];
    }

    private string Readout(string name)
    {
        var source = program.Readouts.Others.Single(other => other.Name == name).Value;
        return Symbols.Of(source.Variable ?? source.Value!.Place.Variable, Controller);
    }
}
