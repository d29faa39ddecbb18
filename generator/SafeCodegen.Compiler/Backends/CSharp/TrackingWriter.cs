using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Methods;

namespace SafeCodegen.Compiler.Backends;

internal static class TrackingWriter
{
    /// <summary>Adds <c>ReferenceFor</c>.</summary>
    public static void Add(ControllerModel model, MethodSet methods, Varies lanes)
    {
        var code = methods.Begin("ReferenceFor", lanes, "setPoint", "reference");
        model.Input.Cells(code, "reference").Assign(code.Fit(model.Design.Tracking.Gains[0].Times(model.SetPoint.Read("setPoint"))));
        code.Finish("r* = T(0)⁻¹y*, which holds the reference model at a set point.", "private void ReferenceFor(in SetPoint setPoint, out Input reference)");
    }
}
