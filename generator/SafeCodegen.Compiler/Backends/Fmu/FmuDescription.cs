using System.Xml.Linq;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Writes an FMU's XML.</summary>
/// <param name="sourceFiles">Those to compile.</param>
internal sealed class FmuDescription(PackagedController controller, FmuModel model, string token, string[] sourceFiles)
{
    private readonly List<(FmuVariable Variable, int Reference)> _listed =
        [.. model.Variables.Select((variable, i) => (variable, i)).Where(entry => entry.variable.Role != FmuRole.None)];

    private string Identifier => controller.Api.Prefix;

    private string SampleTime => CSharpText.Literal(controller.Program.SampleTime);

    public string ForFmi2()
    {
        // FMI 2 counts the variables from 1. An output with no list of dependencies depends on every input.
        var outputs = _listed.Select((entry, i) => (entry.Variable.Role, Index: i + 1))
            .Where(entry => entry.Role == FmuRole.Output)
            .Select(entry => Element("Unknown", ("index", entry.Index)));
        return Model("2.0", "guid",
            With(CoSimulation(("canNotUseMemoryManagementFunctions", true), ("canGetAndSetFMUstate", true),
                    ("canSerializeFMUstate", true)),
                new XElement("SourceFiles", sourceFiles.Select(file => Element("File", ("name", file))))),
            _listed.Select(entry => With(Variable("ScalarVariable", entry),
                new XElement(entry.Variable.Type.ToString(), Start(entry.Variable)))),
            [new XElement("Outputs", outputs), new XElement("InitialUnknowns", outputs)]);
    }

    public string ForFmi3() => Model("3.0", "instantiationToken",
        CoSimulation(("canGetAndSetFMUState", true), ("canSerializeFMUState", true),
            ("fixedInternalStepSize", SampleTime), ("hasEventMode", true)),
        _listed.Select(entry => With(Variable(TypeInFmi3(entry.Variable.Type), entry), Start(entry.Variable))),
        [.. Outputs("Output"), .. Outputs("InitialUnknown")]);

    /// <summary>FMI 3 lists the sources in a file of their own.</summary>
    public string Build() => Text(With(Element("fmiBuildDescription", ("fmiVersion", "3.0")),
        With(Element("BuildConfiguration", ("modelIdentifier", Identifier)),
            With(Element("SourceFileSet", ("language", "C99")),
                sourceFiles.Select(file => Element("SourceFile", ("name", file)))))));

    private static string TypeInFmi3(FmuType type) =>
        type switch { FmuType.Real => "Float64", FmuType.Integer => "Int32", _ => "Boolean" };

    private static XElement Element(string name, params IEnumerable<(string Name, object Value)> attributes) =>
        new(name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));

    private static XElement With(XElement element, params object?[] content)
    {
        element.Add(content);
        return element;
    }

    private static string Text(XElement root) =>
        $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{root.ToString().Replace("\r", "")}\n";

    private static XAttribute? Start(FmuVariable variable) => variable switch
    {
        { IsGiven: false } => null,
        { Type: FmuType.Real } => new("start", CSharpText.Literal(variable.Start)),
        { Type: FmuType.Integer } => new("start", (int)variable.Start),
        _ => new("start", variable.Start != 0),
    };

    private static XElement Variable(string tag, (FmuVariable Variable, int Reference) entry)
    {
        var variable = entry.Variable;
        var variability = variable.Role switch
        {
            FmuRole.Parameter => "tunable",
            FmuRole.Independent or FmuRole.Input when variable.Type == FmuType.Real => "continuous",
            _ => "discrete",
        };
        return Element(tag, ("name", variable.Name), ("valueReference", entry.Reference),
            ("causality", variable.Role.ToString().ToLowerInvariant()), ("variability", variability),
            ("description", variable.Description));
    }

    private IEnumerable<XElement> Outputs(string tag) => _listed.Where(entry => entry.Variable.Role == FmuRole.Output)
        .Select(entry => Element(tag, ("valueReference", entry.Reference)));

    private XElement CoSimulation(params IEnumerable<(string, object)> abilities) => Element("CoSimulation",
        [("modelIdentifier", Identifier), ("canHandleVariableCommunicationStepSize", false), .. abilities]);

    private string Model(
        string version, string tokenName, XElement coSimulation, IEnumerable<XElement> variables, XElement[] structure)
    {
        var root = Element("fmiModelDescription", ("fmiVersion", version), ("modelName", controller.Program.Name),
            (tokenName, token), ("description", $"The safety filter of {controller.Program.Name}."),
            ("generationTool", "SafeCodegen"), ("variableNamingConvention", "flat"));
        return Text(With(root, coSimulation,
            new XElement("LogCategories", Element("Category", ("name", "logStatusError"))),
            Element("DefaultExperiment", ("startTime", 0), ("stepSize", SampleTime)),
            new XElement("ModelVariables", variables), new XElement("ModelStructure", structure)));
    }
}
