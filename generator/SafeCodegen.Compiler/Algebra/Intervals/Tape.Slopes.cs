namespace SafeCodegen.Compiler.Algebra;

internal sealed partial class Tape
{
    private readonly Interval[] _adjoints;

    /// <summary>
    /// Encloses the first root's gradient over the box that was last enclosed, in one sweep backwards.
    /// A slope is unbounded wherever the mean-value theorem may fail along that variable.
    /// </summary>
    public void EncloseGradient(Interval[] gradient)
    {
        var adjoints = _adjoints;
        Array.Clear(adjoints, 0, adjoints.Length);
        adjoints[_roots[0]] = 1;
        for (var i = _steps.Length - 1; i >= 0; i--)
        {
            var step = _steps[i];
            var adjoint = adjoints[step.Result];
            if (adjoint.Low == 0 && adjoint.High == 0) continue;
            if (step.Operation is Operation.Add or Operation.Subtract)
            {
                adjoints[step.A] += adjoint;
                adjoints[step.B] += step.Operation == Operation.Add ? adjoint : -adjoint;
                continue;
            }

            var slopes = SlopesOf(step, _ranges[step.A], _ranges[step.B], _ranges[step.Result]);
            adjoints[step.A] += adjoint * slopes.A;
            if (slopes.B.Magnitude != 0) adjoints[step.B] += adjoint * slopes.B;
            if (slopes.C.Magnitude != 0) adjoints[step.C] += adjoint * slopes.C;
        }

        for (var i = 0; i < gradient.Length; i++)
            gradient[i] = adjoints[i].Low <= adjoints[i].High ? adjoints[i] : Interval.Entire;
    }

    private static (Interval A, Interval B, Interval C) SlopesOf(
        Step step, Interval a, Interval b, Interval value) => step.Operation switch
        {
            Operation.Multiply => (b, a, 0),
            Operation.Divide => b.Contains(0) ? (Interval.Entire, Interval.Entire, 0) : (1 / b, -value / b, 0),
            Operation.Square => (a + a, 0, 0),
            Operation.Sqrt => (a.Low < 0 ? Interval.Entire : 0.5 / value, 0, 0),
            Operation.WholePower => (b * a.Pow((int)b.Low - 1), 0, 0),
            Operation.RealPower => (a.Low < 0 ? Interval.Entire : b * IntervalFunctions.Power(a, b - 1), 0, 0),
            _ => IntervalFunctions.Slopes(step.Function, a, b, value),
        };
}
