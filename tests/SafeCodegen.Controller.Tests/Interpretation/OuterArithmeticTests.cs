using SafeCodegen.Compiler.Ir;
using Ends = SafeCodegen.Compiler.Algebra.Interval;

namespace SafeCodegen.Controller.Tests.Interpretation;

public class OuterArithmeticTests
{
    private static readonly Ports NoPorts = new([], [], [], [], [], []) { BarrierCount = 0, Tables = [] };

    [Fact]
    public void Each_operation_holds_that_of_the_runtime() => OuterOperations.AssertOuterHolds(
        (index, operands) => OuterOperations.Evaluate(new ShippedArithmetic(), OuterOperations.All[index], operands));

    /// <summary>Random nests of branches, loops, jumps and calls, whose conditions a box leaves in doubt.</summary>
    [Fact]
    public void A_run_over_a_box_holds_every_run_from_inside_it()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 400; trial++)
        {
            var module = new Module();
            var kept = module.Scratch("Kept", DataType.Array(Scalar.Number, 3));
            var procedure = DrawRoutine(module, kept, DrawRoutine(module, kept, null, random), random);
            var low = random.Between(-2, 2);
            var box = new Ends(low, low + random.Between(0, 1));
            var bounds = Outcome(new OuterArithmetic(), box);
            for (var point = 0; point <= 8; point++)
            {
                var found = Outcome(new ShippedArithmetic(), box.At(point / 8.0));
                Assert.All(found.Zip(bounds),
                    pair => Assert.InRange(pair.First.Low, pair.Second.Low, pair.Second.High));
            }

            Ends[] Outcome(Arithmetic arithmetic, Ends argument)
            {
                var interpreter = new Interpreter(arithmetic, NoPorts, []);
                return [interpreter.Run(procedure, argument).Value, .. interpreter[kept].ToArray()];
            }
        }
    }

    private static Procedure DrawRoutine(Module module, Variable kept, Procedure? callee, Random random)
    {
        var given = Variable.Parameter("given", Scalar.Number);
        var code = module.Begin("Drawn", given);
        var total = code.Declare("total", given.Value);
        AddBlock(depth: 3, isInLoop: false);
        code.Return(total.Value);
        return code.Finish("");

        Op Value() => code[kept, random.Next(3)].Value - (0.5 * total.Value) + random.Between(-1, 1);

        void AddBlock(int depth, bool isInLoop)
        {
            for (var count = 0; count < 3; count++)
            {
                switch (random.Next(depth == 0 ? 6 : 9))
                {
                    case 0 when isInLoop: code.Break(Value() < 0); break;
                    case 1 when isInLoop: code.Continue(Value() < 0); break;
                    case 2:
                        using (code.When(Value() > 1, "leaves")) code.Return(Value());
                        break;
                    case 3 when callee is not null: total.Value = code.Call(callee, Value()); break;
                    case 4: total.Value = Value(); break;
                    case 6 or 7:
                        using (code.When(Value() < 0, "first")) AddBlock(depth - 1, isInLoop);
                        using (code.Otherwise("second")) AddBlock(depth - 1, isInLoop);
                        break;
                    case 8:
                        using (code.Loop("turn", 2, out _)) AddBlock(depth - 1, isInLoop: true);
                        break;
                    default: code[kept, random.Next(3)].Value = 0.5 * Value(); break;
                }
            }
        }
    }
}
