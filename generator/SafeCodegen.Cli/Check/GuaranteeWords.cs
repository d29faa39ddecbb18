using SafeCodegen.Compiler.Methods;

namespace SafeCodegen.Cli.Check;

/// <summary>What a design guarantees, and on what that rests.</summary>
internal sealed class GuaranteeWords(ControllerDesign design)
{
    public string Key => design.IsGuarded ? "each_step" : "simulated";

    public string Headline => design.IsGuarded
        ? "each step is proved safe as it runs, or reports Unproved."
        : "safety is not proved for the sampled controller. It can only be simulated.";

    public IEnumerable<(string, string)> Facts()
    {
        if (!design.IsGuarded)
        {
            yield return ("Guarantee", "The method's theory is in continuous time, with exact sensors and no input limits. "
                + "Try it with 'stress', or set controller.guard to true for a proof of each sample.");
            yield break;
        }

        yield return ("Guarantee", "After a step with a safe status, every barrier and enforced range holds until the next step.");
        yield return ("Assumes", "The plant is the spec's, with its unknowns and disturbances in their ranges; each measurement is "
            + "within its 'error'; and the input is applied at once and held.");
    }
}
