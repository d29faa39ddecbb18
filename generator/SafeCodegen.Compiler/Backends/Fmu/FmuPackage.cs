using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Writes the files of an FMU for co-simulation. Whoever zips them may add a binary.</summary>
/// <param name="version">Of FMI: 2 or 3.</param>
internal sealed class FmuPackage(PackagedController controller, int version, bool parametersAreInputs)
{
    private const string Sources = "sources";

    private NativeInterface Api => controller.Api;

    public IEnumerable<PackageFile> Files()
    {
        var model = new FmuModel(controller, parametersAreInputs ? FmuRole.Input : FmuRole.Parameter);
        var fmi = $"fmi{NumberText.Of(version)}";
        string[] adapterNames = [$"{fmi}.c", $"{fmi}_types.h", "instance.h"];
        var adapter = adapterNames.Select(name => PackageFile.Fixed(Sources, name)).ToList();

        // It changes with all that a saved state or a value reference depends on.
        var digits = CNames.Fingerprint(
            controller.Fingerprint + Header(model, "") + string.Concat(adapter.Select(file => file.Text)), 32);
        var token = Guid.ParseExact(digits, "N").ToString("B");
        var description = new FmuDescription(controller, model, token, [$"{controller.C.Name}.c", $"{fmi}.c"]);
        yield return new("modelDescription.xml", version == 2 ? description.ForFmi2() : description.ForFmi3());
        if (version == 3) yield return new($"{Sources}/buildDescription.xml", description.Build());
        yield return new($"{Sources}/model.h", Header(model, token));
        foreach (var file in controller.Sources(Sources).Concat(adapter)) yield return file;
    }

    private static string Entry(FmuVariable variable)
    {
        var type = variable.Role == FmuRole.None ? "NO" : CNames.Upper(variable.Type.ToString());
        var (isGiven, start) = (variable.IsGiven ? "true" : "false", CSharpText.Literal(variable.Start));
        return $"    {{{type}_VARIABLE, {isGiven}, {start}}}, {CComments.Of(variable.Name)}";
    }

    private string Header(FmuModel model, string token) => LineWrapping.Apply($$"""
        {{CComments.Of(controller.Origin)}}
        #include "{{Api.Handle}}.h"

        #define TOKEN "{{token}}"
        #define FUNCTION_PREFIX {{Api.Prefix}}_
        #define SAMPLE_TIME {{CSharpText.Literal(controller.Program.SampleTime)}}
        #define start_controller(target) {{Api.Handle}}_init(target)

        typedef {{Api.Handle}} controller;
        typedef {{Api.Prefix}}_real real;

        enum { TIME = {{NumberText.Of(FmuModel.Time)}}, MODE = {{NumberText.Of(FmuModel.Mode)}} };

        /* By value reference. */
        static const variable variables[] =
        {
        {{string.Join("\n", model.Variables.Select(Entry))}}
        };

        static bool has_mode(double mode)
        {
            return mode == 0 || {{(model.Tracks ? "mode == 1 || " : "")}}mode == 2;
        }

        /* Returns NULL, or what refused its values. */
        {{model.TakeSample}}
        """);
}
