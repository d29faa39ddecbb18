using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;
using SafeCodegen.Runtime.Tests;

namespace SafeCodegen.C.Tests;

/// <summary>
/// Makes every call of a controller, with no plant: the state drifts and jumps, in its ranges and past them, and now
/// and then a number is huge or undefined.
/// </summary>
internal sealed class RandomWalk(ISafeController controller, Spec spec)
{
    private readonly Random _random = new(1);
    private double[] _state = [];

    public void Run(int steps)
    {
        var input = new double[spec.Inputs.Count];
        for (var step = 0; step < steps; step++)
        {
            _state = step % 20 == 0
                ? [.. spec.States.Select(state => Within(state.Range, _random.Next(3) == 0 ? 0.6 : 0.3))]
                : [.. _state.Zip(spec.States, Drifted)];
            if (_random.Next(40) == 0) ChangeSettings();
            if (_random.Next(100) == 0) controller.Reset();
            if (_random.Next(100) == 0) controller.Reset(controller.ThetaEstimate, controller.LambdaEstimate);

            var (state, outputs) = (Spoil(_state), controller.Info.Outputs.Count);
            _ = _random.Next(outputs == 0 ? 2 : 4) switch
            {
                0 => controller.Step(state, Numbers(input.Length), input),
                1 => controller.Filter(state, Numbers(input.Length), input),
                2 => controller.Track(state, Numbers(outputs), input),
                _ => controller.Track(
                    state, Numbers(outputs), Numbers(outputs * _random.Next(controller.Info.PathOrder + 2)), input),
            };
        }
    }

    private void ChangeSettings()
    {
        controller.SetParameters(Spoil([.. spec.Parameters.Select(parameter => Within(parameter.Range, 0.55))]));
        foreach (var table in Enumerable.Range(0, controller.Info.Tables.Count).Select(controller.Table))
        {
            var (row, values) = (_random.Next(table.Count), new double[table.ColumnCount]);
            table.Get(_random.Next(table.Count), values);
            table.Set(row,
                Spoil([.. values.Select(value => Math.Abs(value) < 1e6 ? value + _random.Between(-0.2, 0.2) : 1)]));
            table.SetEnabled(_random.Next(table.Count), _random.Next(3) > 0);
        }
    }

    private double Drifted(double value, StateSpec state) => value + (_random.Between(-1e-3, 1e-3) * state.Range.Width);

    private double Within(ValueRange range, double reach) =>
        range.Low + (range.Width * (0.5 + _random.Between(-reach, reach)));

    private double[] Numbers(int count) => Spoil(_random.Vector(count, Math.Pow(10, _random.Between(-1, 2))));

    private double[] Spoil(double[] values)
    {
        if (values.Length == 0 || _random.Next(50) > 0) return values;
        var (index, bad) =
            (_random.Next(values.Length), _random.GetItems([double.NaN, double.NegativeInfinity, 1e200, -1e9], 1)[0]);
        return [.. values.Select((value, i) => i == index ? bad : value)];
    }
}
