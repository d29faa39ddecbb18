namespace SafeCodegen.Compiler.Model;

/// <summary>Whether the inputs have limits beside their ranges.</summary>
internal static class ActuatorKeys
{
    extension(Spec spec)
    {
        public bool HasSlew => spec.Inputs.Any(input => input.Slew is not null);

        public bool HasSlewOrCoupledLimits => spec.HasSlew || spec.CoupledLimits.Count > 0;
    }
}
