using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Steps;

/// <summary>
/// Coupled limits as rows that outrank all others. A linear one is a row from the start. A ball is cut off by a tangent
/// plane wherever an answer is outside it, and the solver then answers again.
/// </summary>
internal sealed class LimitRows(Module module, Spec spec, RowSolverCalls solver)
{
    private const double Rank = -1;

    /// <summary>The share of a ball's radius at which its planes stand, so that a few of them are enough.</summary>
    private const double Inside = 0.999;

    /// <summary>A linear limit is posed this many roundings inside, so that an answer on it passes the check.</summary>
    private const int Roundings = 64;

    private readonly Dictionary<string, Procedure> _procedures = [];

    private IEnumerable<BallLimit> Balls => spec.CoupledLimits.OfType<BallLimit>();

    /// <summary>A problem may be solved and then compromised, and keeps the planes of both.</summary>
    public static int CountOf(Spec spec) => spec.CoupledLimits.Sum(limit => limit is BallLimit ? 2 * MostCuts(spec) : 1);

    /// <summary>At the start of a problem.</summary>
    public void AddLinear(Routine code)
    {
        foreach (var limit in spec.CoupledLimits.OfType<LinearLimit>())
        {
            var size = spec.Inputs.Select((input, j) => Math.Abs(limit.Slopes[j].Value) * input.Limits!.Value.ToInterval().Magnitude).Sum();
            Op[] slopes = [.. limit.Slopes.Select(slope => (Op)(-slope.Value))];
            solver.AddRow(code, (Roundings * size * (Op)Limit.Epsilon) - limit.Bound.Value, slopes, slopes);
            solver.SetRank(code, Rank);
        }
    }

    /// <summary>Calls one of the solver's methods until its answer is inside every ball, and gives its last result.</summary>
    /// <param name="alwaysAnswers">Whether the answer counts even where the method gives false.</param>
    public Op Call(Routine code, LibraryMethod method, bool alwaysAnswers)
    {
        if (!Balls.Any()) return code.Call(method);
        if (!_procedures.TryGetValue(method.Name, out var procedure))
            procedure = _procedures[method.Name] = Add(method, alwaysAnswers);
        return code.Call(procedure);
    }

    private static int MostCuts(Spec spec) => 4 + (2 * spec.Inputs.Count);

    private Procedure Add(LibraryMethod method, bool alwaysAnswers)
    {
        var code = module.Begin(method.Name + " WithinBalls");
        var areMet = code.Declare("areMet", code.Call(method));
        var answer = code.DeclareAll(spec.Inputs.Select(input => input.Name), spec.Inputs.Select(_ => (Op)0));
        using (code.Loop("cut", MostCuts(spec), out _))
        {
            if (!alwaysAnswers) code.Break(!areMet.Value);
            solver.CopyAnswer(code, answer);
            code.Break(Actuators.KeepsCoupledLimits(spec, answer.Values()));
            foreach (var ball in Balls)
            {
                using var outside = code.When(!Actuators.Keeps(ball, answer.Values()), "is outside");
                var distance = code.Let("distance", Op.Sqrt(Actuators.SizeIn(ball, answer.Values())));
                Op[] center = [.. ball.Center.Select(value => (Op)value.Value)];
                var slopes = code.LetAll(
                    spec.Inputs.Select(input => input.Name + " slope"),
                    answer.Values().Select((value, j) => ball.Weights[j].Value * (center[j] - value) / distance));
                solver.AddRow(code, -Inside, slopes, slopes, center);
                solver.SetRank(code, Rank);
            }

            areMet.Value = code.Call(method);
        }

        code.Return(areMet.Value);
        return code.Finish("Solves, and adds a tangent plane of each ball that the answer is outside, until there is none.");
    }
}
