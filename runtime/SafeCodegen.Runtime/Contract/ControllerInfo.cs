namespace SafeCodegen.Runtime;

/// <summary>Describes a generated controller to code that works with any of them.</summary>
public sealed class ControllerInfo
{
    /// <summary>The spec's <c>name</c>.</summary>
    public string Name { get; }

    /// <summary><c>cbf</c>, <c>ebsf</c>, <c>ebsb</c>, <c>acbf</c>, <c>racbf</c> or <c>ideal</c>.</summary>
    public string Method { get; }

    /// <summary>Whether SMID shrinks the parameter sets.</summary>
    public bool UsesSmid { get; }

    /// <summary>
    /// Whether each step is proved safe until the next, or else reported as <see cref="StepStatus.Unproved"/>.
    /// </summary>
    public bool IsGuarded { get; }

    /// <summary>The highest derivative of a path that <c>Track</c> uses.</summary>
    public int PathOrder { get; }

    /// <summary>Δt, the seconds between steps.</summary>
    public double SampleTime { get; }

    /// <summary>The names in x.</summary>
    public IReadOnlyList<string> States { get; }

    /// <summary>The names in u, r and λ.</summary>
    public IReadOnlyList<string> Inputs { get; }

    /// <summary>The states and <c>let</c>s that a set point gives.</summary>
    public IReadOnlyList<string> Outputs { get; }

    /// <summary>The names in θ.</summary>
    public IReadOnlyList<string> Theta { get; }

    /// <summary>The spec's barriers, then <c>x.min</c> and <c>x.max</c> for each enforced range.</summary>
    public IReadOnlyList<string> Margins { get; }

    /// <summary>How many of <see cref="Margins"/> are the spec's barriers.</summary>
    public int BarrierCount { get; }

    /// <summary>The run-time parameters.</summary>
    public IReadOnlyList<string> Parameters { get; }

    /// <summary>The barriers that have an <c>each</c> table.</summary>
    public IReadOnlyList<string> Tables { get; }

    /// <summary>Called by generated code.</summary>
    public ControllerInfo(
        string name, string method, bool usesSmid, double sampleTime, string[] states, string[] inputs,
        string[] outputs, string[] theta, string[] margins, int barrierCount, string[] parameters, string[] tables,
        int pathOrder, bool isGuarded)
        : this(
            name, method, usesSmid, sampleTime, states, inputs, outputs, theta, margins, barrierCount, parameters,
            tables) => (PathOrder, IsGuarded) = (pathOrder, isGuarded);

    /// <summary>Describes a controller that has no guard, and uses no derivative of a path.</summary>
    public ControllerInfo(
        string name, string method, bool usesSmid, double sampleTime, string[] states, string[] inputs,
        string[] outputs, string[] theta, string[] margins, int barrierCount, string[] parameters, string[] tables)
    {
        (Name, Method, UsesSmid, SampleTime, BarrierCount) = (name, method, usesSmid, sampleTime, barrierCount);
        States = Array.AsReadOnly(states);
        Inputs = Array.AsReadOnly(inputs);
        Outputs = Array.AsReadOnly(outputs);
        Theta = Array.AsReadOnly(theta);
        Margins = Array.AsReadOnly(margins);
        Parameters = Array.AsReadOnly(parameters);
        Tables = Array.AsReadOnly(tables);
    }

    /// <summary>Where a name stands in <see cref="Margins"/>.</summary>
    /// <exception cref="ArgumentException">It is not among them.</exception>
    public int IndexOfMargin(string name)
    {
        for (var i = 0; i < Margins.Count; i++)
        {
            if (Margins[i] == name) return i;
        }

        throw new ArgumentException(
            $"{Name} has no barrier '{name}'. It has: {string.Join(", ", Margins)}.", nameof(name));
    }
}
