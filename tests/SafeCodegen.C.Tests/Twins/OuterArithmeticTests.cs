using SafeCodegen.Compiler.Ir;
using SafeCodegen.Controller.Tests.Interpretation;

namespace SafeCodegen.C.Tests;

/// <summary>The proof for all time holds in C only if the outer arithmetic holds every operation of the C.</summary>
public class OuterArithmeticTests
{
    [Theory]
    [InlineData(true, "-O1 -ffp-contract=off")]
    [InlineData(true, "-O2 -march=native -ffp-contract=fast")]
    [InlineData(false, "-O2 -march=native -ffp-contract=fast")]
    public void Each_operation_holds_that_of_the_C(bool isFloat, string flags)
    {
        var precision = isFloat ? Precision.Single : Precision.Double;
        var design = Built.Example("swing").Design;
        var syntax = new CSyntax(new(design.Law.Build(design).Controller, precision), []);
        var cases = OuterOperations.All.Select((op, i) =>
            $"if (operation == {i}) result = {Spell(op.As(Scalar.Interval)).Text};");
        var library = SharedLibrary.OfRuntime(precision, "UNUSED", CTokens.In(precision, $$"""
            int apply(int operation, real *ends)
            {
                const interval a = {ends[0], ends[1]}, b = {ends[2], ends[3]};
                const real x = ends[4], y = ends[6];
                interval result = interval_unknown();
                {{string.Join("\n", cases)}}
                ends[0] = result.low;
                ends[1] = result.high;
                return 0;
            }
            """), flags);

        OuterOperations.AssertOuterHolds((index, operands) =>
        {
            double[] ends = [.. operands.SelectMany(operand => new[] { operand.Low, operand.High })];
            library.Call("apply", index, ends);
            return new(ends[0], ends[1]);
        });

        Phrase Spell(Op op) =>
            op.Kind == OpKind.Read ? new(op.Place.Name) : syntax.Spell(op, [.. op.Operands.Select(Spell)]);
    }
}
