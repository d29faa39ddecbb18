using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>A public function. Its body starts with the checks for null pointers.</summary>
internal sealed record CEntryPoint(NativeFunction Function, string Signature, string Body);

/// <summary>
/// The public functions: those of the Native AOT library, with <c>init</c> in place of create and destroy, and one for
/// each read-only member.
/// </summary>
internal sealed class CEntryPoints(
    ControllerProgram program, CFunctions functions, CConstants constants, CParameters parameters)
{
    public const string Controller = "controller";

    private const string IsReady = $"{Controller}->{CSymbols.IsReady}";

    private CSymbols Symbols => functions.Symbols;

    private Ports Ports => program.Ports;

    private string BadCall => Symbols.PublicConstant("BadCall");

    public IEnumerable<CEntryPoint> All()
    {
        var (api, handle) = (Symbols.Api, Symbols.Api.Handle);
        yield return Entry(new("init", "Call it before any other, and check that it returns 0. "
            + "It gives parameters and tables their values in the spec.", ""), BodyOf("init"));
        yield return new(new("size", "The bytes of a controller, for callers in other languages.", ""),
            $"size_t {handle}_size(void)", $"return sizeof({handle});");

        var shared = api.Functions().ToList();
        var readouts = new CReadouts(program, functions).All().ToList();
        foreach (var function in shared)
        {
            var readout = readouts.FirstOrDefault(readout => readout.Function.Name == function.Name);
            yield return Entry(function, readout.Body ?? BodyOf(function.Name));
        }

        foreach (var (function, body) in readouts)
        {
            if (shared.All(other => other.Name != function.Name)) yield return Entry(function, body);
        }
    }

    private CEntryPoint Entry(NativeFunction function, IEnumerable<string> statements)
    {
        var pointers = function.Arguments
            .Where(argument => argument.Length is not (null or "0") && argument.Name != "derivatives");
        var checks = pointers.Select(argument => argument.Name).Prepend(Controller).Select(name => $"{name} == NULL");
        if (function.Result == NativeResult.Status) checks = checks.Append($"!{IsReady}");
        var unused = function.Arguments.Where(argument => argument.Length == "0")
            .Select(argument => $"(void){argument.Name};");
        string[] body = [$"if ({string.Join(" || ", checks)}) return {BadCall};", .. unused, .. statements];
        return new(function, Symbols.Api.Signature(function, Symbols.RealType), string.Join("\n", body));
    }

    private IEnumerable<string> BodyOf(string function)
    {
        return function switch
        {
            "init" =>
            [
                $"clear_bytes({Controller}, sizeof *{Controller});", .. functions.Objects.Construction(Controller),
                .. parameters.Construction(), Call(program.Reset) + ";", $"{IsReady} = arithmetic_is_ieee();",
                $"return {IsReady} ? 0 : {Symbols.PublicConstant("BadArithmetic")};",
            ],
            "step" => [Advance("reference", isInput: false)],
            "filter" => [Advance("wish", isInput: true)],
            "track" => Track(program.ReferenceFor),
            "track_path" => TrackPath(),
            "reset" => [Call(program.Reset) + ";", "return 0;"],
            "reset_to" => ResetTo(),
            "margins_at" => [Call(program.MarginsAt, "state", "margins") + ";", "return 0;"],
            "is_inside_safe_set" => IsInsideSafeSet(),
            "is_proved" => IsProved(program.Guard!.Proofs),
            "set_applied_input" => [Call(program.Observer!.TakeAppliedInput, "input") + ";", "return 0;"],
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

    private string[] IsInsideSafeSet()
    {
        if (program.Observer is not null) return [$"return {IsReady} && {Call(program.Guard!.StartIsProvable, "state")};"];
        var (count, ceiling) = (Symbols.CountOf(Ports.State), functions.Syntax.SpellFixed(program.SignCeiling));
        var isProvable = program.Guard is { } guard ? $" && {Call(guard.StartIsProvable, "state")}" : "";
        return
        [
            $"if (!{IsReady} || !all_finite(state, {count})) return 0;",
            $"real gradient[{count}], rate, least_link;",
            $"const real soft_margin = {Call(program.SoftMargin, "state", ceiling, "gradient", "&rate", "&least_link")};",
            $"return soft_margin >= 0 && least_link >= 0{isProvable};",
        ];
    }

    private string[] IsProved(ProofReadout proofs) =>
    [
        $"if (barrier < 0 || barrier >= {Symbols.CountOf(Ports.Margins)}) return {BadCall};",
        $"return {Symbols.Of(proofs.All, Controller)} || {Symbols.Of(proofs.Each, Controller)}[barrier];",
    ];
}
