using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>Θ where it is an ellipsoid or a polytope, as the runtime holds it.</summary>
internal sealed class ThetaSet(ControllerFrame frame, LibraryObject description)
{
    private Variable? _direction;

    public LibraryObject Object { get; } = frame.Module.Add(description);

    /// <summary>Null where Θ is a box.</summary>
    public static LibraryObject? Describe(MracDesign design)
    {
        var (theta, count) = (design.Spec.Matched.Theta, design.Spec.Matched.Theta.Count);
        switch (design.Spec.Matched.ThetaSet)
        {
            case EllipsoidSpec ellipsoid:
                return new(nameof(ThetaSet), Library.EllipsoidSet, ellipsoid.Center.ToArray(), Flat(ellipsoid.Shape));
            case PolytopeSpec polytope:
                var boxNormals = new Matrix(2 * count, count, (row, column) => row / 2 != column ? 0 : row % 2 == 0 ? 1 : -1);
                var boxOffsets = theta.SelectMany(estimate => new[] { estimate.Range.High, -estimate.Range.Low });
                double[] normals = [.. Flat(polytope.Normals), .. Flat(boxNormals)];
                double[] offsets = [.. polytope.Offsets, .. boxOffsets];
                return new(nameof(ThetaSet), Library.PolytopeSet, count, Flat(design.Uncertainty.Vertices!), normals, offsets);
            default:
                return null;
        }
    }

    /// <summary>The largest direction·θ in the set.</summary>
    public Op Support(Routine code, IReadOnlyList<Op> direction)
    {
        _direction ??= frame.Module.Scratch("Direction", frame.Ports.Theta);
        code.Cells(_direction).Assign(direction);
        return code.Call("support", Library.Support(Object), _direction);
    }

    public void Project(Routine code, Variable theta) => code.Run(Library.Project(Object), theta);

    private static double[] Flat(Matrix matrix) => [.. matrix.Rows.SelectMany(row => row)];
}
