using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>
/// Input-output linearisation at the estimates: the least input that gives each output's error the poles of its loop.
/// </summary>
internal sealed class TrackingLaw(CbfFrame frame)
{
    /// <summary>
    /// Where the outputs cannot be steered, this keeps the input finite. As shares of a typical authority's square.
    /// </summary>
    private const double Damping = 1e-12, RoundingsOfDamping = 16;

    /// <summary>Enough for a gain, and few enough that it is the same on every host.</summary>
    private const int GainDigits = 12;

    private IReadOnlyList<LinearizedOutput> Outputs => frame.Design.Tracking.Outputs;

    private Ports Ports => frame.Ports;

    public Procedure AddForSetPoint() =>
        Add("NominalFor", [], (_, _) => 0, "The nominal input that holds the outputs at a set point.");

    public PathTracking? AddForPath() => Outputs.Count == 0 ? null : new(
        Outputs.Max(output => output.RelativeDegree),
        Add("NominalAlong", [Ports.DerivativesIn], (order, i) => Ports.DerivativesIn[((order - 1) * Outputs.Count) + i],
            "The nominal input that makes the outputs follow a path."));

    private static double Binomial(int n, int k) => k == 0 ? 1 : Binomial(n - 1, k - 1) * n / k;

    /// <summary>Solves a symmetric positive system by elimination, which needs no pivoting.</summary>
    private static Op[] SolvePositive(Routine code, Op[][] matrix, Op[] right)
    {
        for (var pivot = 0; pivot < right.Length; pivot++)
        {
            for (var row = pivot + 1; row < right.Length; row++)
            {
                var factor = matrix[pivot][row] / matrix[pivot][pivot];
                for (var column = row; column < right.Length; column++)
                    matrix[row][column] -= factor * matrix[pivot][column];
                right[row] -= factor * right[pivot];
            }
        }

        for (var row = right.Length - 1; row >= 0; row--)
            right[row] = (right[row] - Op.Dot(matrix[row].Skip(row + 1), right.Skip(row + 1))) / matrix[row][row];
        return [.. code.Fit(right)];
    }

    /// <param name="pathDerivative">By order from 1, and by output.</param>
    private Procedure Add(string name, Variable[] extra, Func<int, int, Op> pathDerivative, string summary)
    {
        var code = frame.Module.Begin(name, [Ports.StateIn, Ports.SetPointIn, .. extra, Ports.ReferenceOut]);
        frame.NameValues(code);
        var (point, design) = (frame.AtEstimates(), frame.Design);
        code.Remark("What the inputs must add to each output's highest derivative, over their typical authority.");
        var demands = code.LetAll(Ports.SetPoint.Locals("demand"), Outputs.Select((output, i) =>
        {
            var (degree, loop) = (output.RelativeDegree, design.Loops[i]);
            var errors = output.Derivatives.Select((value, order) =>
                (order == 0 ? Ports.SetPointIn.Values[i] : pathDerivative(order, i)) - point.Of(value));
            var gains = errors.Select((_, order) =>
                Digits.Nearest(Binomial(degree, order) * PortableMath.Pow(loop.Bandwidth, degree - order), GainDigits));
            return (pathDerivative(degree, i) + Op.Dot(gains, errors) - point.Of(output.Drift)) / loop.Authority;
        }));

        code.Remark("The least input that gives it, in the inputs' units.");
        Op[] RowOf(LinearizedOutput output, int i) => code.LetAll(
            Ports.Input.Names.Select(input => $"{output.Name} by {input}"),
            output.InputGains.Select((gain, j) => design.Units[j] / design.Loops[i].Authority * point.Of(gain)));
        var rows = Outputs.Select(RowOf).ToList();
        var isConstant = rows.SelectMany(row => row).All(entry => entry.Kind == OpKind.Constant);
        var damping = isConstant ? 0 : Damping + (RoundingsOfDamping * (Op)Limit.Epsilon);
        Op[][] gram = [.. rows.Select((row, i) =>
            rows.Select((other, k) => Op.Dot(row, other) + (i == k ? damping : 0)).ToArray())];
        var weights = code.LetAll(Ports.SetPoint.Locals("weight"), SolvePositive(code, gram, [.. demands]));
        var inputs = design.Units.Select((unit, j) => unit * Op.Dot(rows.Select(row => row[j]), weights));
        code.Cells(Ports.ReferenceOut).Assign(code.Fit(inputs));
        return code.Finish(summary);
    }
}
