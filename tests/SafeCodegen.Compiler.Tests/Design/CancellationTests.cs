using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Tests.Design.Designing;

namespace SafeCodegen.Compiler.Tests.Design;

public class CancellationTests
{
    [Fact]
    public void Each_part_of_the_design_whose_work_grows_with_the_spec_stops_by_itself()
    {
        var design = Clean(Cart(), Ebsf);
        var (spec, chains, stop) = ((MatchedSpec)design.Spec, design.Chains, new CancellationToken(canceled: true));
        var (a, b) = (spec.Matched.A.Value.ToDense(), spec.Matched.B.Value.ToDense());
        var halfSquare = new PolytopeSpec(new(1, 2, (_, _) => 1), [1.5], default);
        Action[] parts =
        [
            () => ExactStructure.Of(spec.Matched, stop),
            () => ZeroOrderHold.Of(a, b, 0.01, stop),
            () => Bandwidth.Of(spec, a, b, stop),
            () => MatrixEquations.Lqr(a, b, Dense.Identity(2), Dense.Identity(1), stop),
            () => MatrixEquations.Lyapunov(-Dense.Identity(2), Dense.Identity(2), stop),
            () => Polytope.Vertices(halfSquare, [new(0, 1), new(0, 1)], stop),
            () => DefaultAlphas.Fill(spec, chains, fits: true, stop),
            () => _ = new SafeSet(spec, chains, stop),
            () => EmptinessProof.Holds(spec, chains, softmin: null, stop),
            () => KappaProver.Prove(spec, chains, stop),
        ];
        Assert.All(parts, part => Assert.Throws<OperationCanceledException>(part));
    }
}
