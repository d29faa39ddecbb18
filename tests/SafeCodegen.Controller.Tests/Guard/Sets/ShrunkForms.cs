using SafeCodegen.Compiler.Methods;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>Controllers whose affine forms claim to know more than they do.</summary>
internal static class ShrunkForms
{
    private const string Faults = """

        internal static class Faults
        {
            public static void ShrunkStore(
                this Runtime::AffineForms forms, int form, double value, double error, Runtime::Interval range) =>
                forms.Store(form, value, 0.5 * error, range);

            public static Runtime::Interval ShrunkHull(this Runtime::AffineForms forms, double value, double error) =>
                Runtime::Interval.Exactly(forms.Hull(value, error).High);
        }
        """;

    /// <summary>Each set is given half of the error that it should.</summary>
    public static (ControllerDesign Design, ISafeController Controller) WithHalfErrors(string spec) =>
        Tampered.Build(spec, text => text.Edit("_forms.Store(", "_forms.ShrunkStore(") + Faults);

    /// <summary>The sets are right, but each bound over one is shrunk to its upper end.</summary>
    public static (ControllerDesign Design, ISafeController Controller) WithHopefulBounds(string spec) =>
        Tampered.Build(spec, text => text.Edit("_forms.Hull(", "_forms.ShrunkHull(")
            .Edit("hull = _forms.ShrunkHull(0.0, 0.0)", "hull = _forms.Hull(0.0, 0.0)") + Faults);
}
