namespace SafeCodegen.Compiler.Ir;

/// <summary>What passes between a controller and its app.</summary>
internal sealed class Ports
{
    public Ports(
        IEnumerable<string> states, IEnumerable<string> inputs, IEnumerable<string> outputs, IEnumerable<string> theta,
        IEnumerable<string> margins, IReadOnlyList<DeclaredParameter> parameters)
    {
        State = new("State", states);
        Input = new("Input", inputs);
        SetPoint = new("SetPoint", outputs);
        Theta = new("ThetaValues", theta);
        Margins = new("MarginValues", margins);
        Parameters = new("ParameterValues", parameters.Select(parameter => parameter.Name));
        DeclaredParameters = parameters;
        ParameterValues = new("Parameters", Parameters, Storage.SetByApp);
        StateIn = Variable.Parameter("state", State);
        Nominal = Variable.Parameter("nominal", Input);
        InputOut = Variable.Parameter("input", Input, Passing.Out);
        SetPointIn = Variable.Parameter("setPoint", SetPoint);
        ReferenceOut = Variable.Parameter("reference", Input, Passing.Out);
        GradientOut = Variable.Parameter("gradient", State, Passing.Out);
    }

    public StructShape State { get; }

    public StructShape Input { get; }

    public StructShape SetPoint { get; }

    public StructShape Theta { get; }

    /// <summary>The spec's barriers, then those of the state ranges.</summary>
    public StructShape Margins { get; }

    /// <summary>How many of the margins are the spec's barriers.</summary>
    public required int BarrierCount { get; init; }

    public StructShape Parameters { get; }

    /// <summary>The run-time parameters.</summary>
    public IReadOnlyList<DeclaredParameter> DeclaredParameters { get; }

    public required IReadOnlyList<Table> Tables { get; init; }

    /// <summary>The run-time parameters as they are now. It exists where there are any, as does their status.</summary>
    public Variable ParameterValues { get; }

    /// <summary>Whether one of them is out of range or not finite.</summary>
    public Variable ParameterStatus { get; } = new("ParameterStatus", Scalar.Status, Storage.SetByApp);

    // The rest are the parameters of the routines that a ControllerProgram names.
    public Variable StateIn { get; }

    /// <summary>The nominal reference, or the nominal input.</summary>
    public Variable Nominal { get; }

    public Variable NominalIsInput { get; } = Variable.Parameter("nominalIsInput", Scalar.Truth) with { IsUniform = true };

    /// <summary>A caller may pass the same memory as for the state or the nominal, so set it last.</summary>
    public Variable InputOut { get; }

    public Variable SetPointIn { get; }

    /// <summary>The first derivative of every output, then the second, up to the path's order.</summary>
    public Variable DerivativesIn { get; } = Library.Reads("derivatives");

    public Variable ReferenceOut { get; }

    public Variable Ceiling { get; } = Variable.Parameter("ceiling", Scalar.Number);

    public Variable GradientOut { get; }

    public Variable RateOut { get; } = Variable.Parameter("timeSlope", Scalar.Number, Passing.Out);

    public Variable LeastLinkOut { get; } = Variable.Parameter("leastLink", Scalar.Number, Passing.Out);

    public Variable[] AdvanceParameters => [StateIn, Nominal, NominalIsInput, InputOut];

    public Variable[] SoftMarginParameters => [StateIn, Ceiling, GradientOut, RateOut, LeastLinkOut];
}

/// <summary>A run-time parameter.</summary>
internal sealed record DeclaredParameter(string Name, double Value, Bounds Range);
