using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Backends.CSharpText;

namespace SafeCodegen.Compiler.Backends;

/// <summary>The runtime's helpers that a step calls: the solver, Θ and SMID. They are allocated once, with the object.</summary>
internal static class WorkspaceWriter
{
    public static void WriteFields(CodeWriter writer, ControllerModel model, bool forFleet)
    {
        var solver = forFleet ? "LaneSolver" : "BreakpointSolver";
        writer.Line($"private readonly {solver} _solver = new {solver}({NumberText.Of(model.Input.Count)});");
        writer.Line($"private Input {string.Join(", ", NearestCommand.SolverFields(model))};");
        if (ThetaSet(model) is { } set)
        {
            writer.Line($"private readonly IParameterSet {Estimates.SetField} = {set};");
            if (model.Tuning.Method is ControlMethod.Ebsf or ControlMethod.Ebsb) writer.Line($"private ThetaValues {Estimates.DirectionField};");
        }

        if (!model.UsesSmid) return;
        var ranges = model.Spec.Matched.Theta.Concat(model.Spec.Matched.Lambda).Select(estimate => estimate.Range).ToList();
        writer.Line($"private readonly SetIdentifier {IdentificationLaw.Field} = new SetIdentifier(");
        writer.Line($"    {Numbers(ranges.Select(range => range.Low))},");
        writer.Line($"    {Numbers(ranges.Select(range => range.High))},");
        writer.Line($"    {NumberText.Of(model.Input.Count)}, {Literal(model.Tuning.Smid!.Risk)}, {Literal(model.Tuning.Smid.Noise)});");
        writer.Line("private bool _hasSample;");
    }

    public static void WriteSolve(CodeWriter writer, ControllerModel model, bool forFleet)
    {
        var spans = NearestCommand.SolverFields(model).Select(name => $"Packed.{(forFleet ? "Vectors" : "Numbers")}(ref {name})").Concat(["default", "default"]).Take(5);
        writer.Member(
            "Moves the point to the nearest command that meets the constraint, or else to the one that comes closest.",
            "[MethodImpl(MethodImplOptions.NoInlining)]\n"
            + (forFleet ? "private Vector<long> Solve(Vector<long> lanes, Vector<double> need) =>\n    _solver.Solve(lanes, "
                : "private bool Solve(double need) =>\n    _solver.Solve(")
            + string.Join(", ", spans) + ", need);");
    }

    /// <summary>C# that makes Θ, where it is not a box.</summary>
    public static string? ThetaSet(ControllerModel model)
    {
        var theta = model.Spec.Matched.Theta;
        switch (model.Spec.Matched.ThetaSet)
        {
            case EllipsoidSpec ellipsoid:
                return $"new EllipsoidSet({Numbers(ellipsoid.Center)}, {Numbers(ellipsoid.Shape.Rows.SelectMany(row => row))})";
            case PolytopeSpec polytope:
                var boxNormals = new Matrix(2 * theta.Count, theta.Count, (row, column) => row / 2 != column ? 0 : row % 2 == 0 ? 1 : -1);
                var normals = polytope.Normals.Rows.Concat(boxNormals.Rows).SelectMany(row => row);
                var offsets = polytope.Offsets.Concat(theta.SelectMany(estimate => new[] { estimate.Range.High, -estimate.Range.Low }));
                var vertices = model.Design.Uncertainty.Vertices!.Rows.SelectMany(row => row);
                return $"new PolytopeSet({NumberText.Of(theta.Count)}, {Numbers(vertices)}, {Numbers(normals)}, {Numbers(offsets)})";
            default:
                return null;
        }
    }
}
