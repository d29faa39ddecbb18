using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>
/// An extended Kalman filter for the unknowns. It compares each state's mean derivative over the last sample with f at
/// the midpoint. It works in half ranges, where the prior covariance is the identity.
/// </summary>
internal sealed class KalmanFilter
{
    /// <summary>
    /// The covariance goes this share of the way back to the prior in each step, so that a plant that changes is
    /// followed.
    /// </summary>
    private const double Forgetting = 1e-4;

    /// <summary>
    /// The share of a row's prior variance that stands for the errors of linearising and of the midpoint.
    /// </summary>
    private const double ModelError = 0.01;

    private const int RoundingsOfState = 4;

    private readonly CbfFrame _frame;
    private readonly List<UnknownSpec> _learned;
    private readonly Variable _covariance, _sensitivity, _gain, _move, _hasSample;
    private readonly Variable? _lastParameters;
    private readonly Procedure _learn;

    private KalmanFilter(CbfFrame frame, List<UnknownSpec> learned)
    {
        (_frame, _learned) = (frame, learned);
        var (module, vector) = (frame.Module, DataType.Array(Scalar.Number, Size));

        // Kept as its difference from the prior, which is all zeros at first.
        var matrix = DataType.Array(Scalar.Number, Size * Size);
        _covariance = module.State("CovarianceChange", matrix, "The covariance of θ̂, less the identity.");
        _hasSample = module.State("HasSample", Scalar.Truth, "Whether the last step was finite.");
        _sensitivity = module.Scratch("Sensitivity", vector);
        _gain = module.Scratch("Gain", vector);
        _move = module.Scratch("Move", vector);
        if (Traversal.Nodes(Plant.Derivatives).Any(node => node is Symbol { Role: SymbolRole.Parameter }))
        {
            _lastParameters = module.State(
                "SampleParameters", frame.Ports.Parameters, "As they were during the last sample.");
        }

        _learn = AddLearn(AddCorrect());
    }

    private int Size => _learned.Count;

    private PlantSpec Plant => _frame.Spec.Plant;

    /// <summary>Null where there is nothing to learn.</summary>
    public static KalmanFilter? For(CbfFrame frame)
    {
        var plant = frame.Spec.Plant;
        var used = new HashSet<Expr>(Traversal.Nodes([.. plant.Drift, .. plant.InputMatrix.SelectMany(row => row)]));
        var learned = plant.Unknowns.Where(each => each.Range.Width > 0 && used.Contains(each.Symbol)).ToList();
        return learned.Count == 0 ? null : new(frame, learned);
    }

    /// <summary>Call it before the last state and input are replaced.</summary>
    public void Update(Routine code)
    {
        using (code.Briefly(code[_hasSample].Value)) code.Run(_learn, _frame.Ports.StateIn);
        code[_hasSample].Value = Op.True;
        if (_lastParameters is not null) code.Cells(_lastParameters).Assign(_frame.Ports.ParameterValues.Values);
    }

    public void Skip(Routine code) => code[_hasSample].Value = Op.False;

    private Procedure AddCorrect()
    {
        var (miss, noise) = (Variable.Parameter("miss", Scalar.Number), Variable.Parameter("noise", Scalar.Number));
        var code = _frame.Module.Begin("Correct", miss, noise);
        var (innovation, variance) = (code.Declare("innovation", miss.Value), code.Declare("variance", noise.Value));
        using (code.Loop("row", Size, out var row))
        {
            var slope = code.Let("slope", _sensitivity[row]);
            var gain = code.Declare("gain", slope);
            using (code.Loop("column", Size, out var column))
                gain.Value += code[_covariance, (row * Size) + column].Value * _sensitivity[column];
            code[_gain, row].Value = gain.Value;
            variance.Value += slope * (gain.Value + (ModelError * slope));
            innovation.Value -= slope * code[_move, row].Value;
        }

        var weight = code.Let("weight", 1 / variance.Value);
        using (code.Briefly(!((weight > 0) & (weight + Op.Abs(innovation.Value) < Limit.Largest)))) code.Return();
        using (code.Loop("row", Size, out var row))
        {
            var share = code.Let("share", weight * code[_gain, row].Value);
            code[_move, row].Value += share * innovation.Value;
            using (code.Loop("column", Size, out var column))
                code[_covariance, (row * Size) + column].Value -= share * code[_gain, column].Value;
        }

        return code.Finish("Takes in one state's row, whose sensitivities have been set.");
    }

    private Procedure AddLearn(Procedure correct)
    {
        var (spec, ports) = (_frame.Spec, _frame.Ports);
        var code = _frame.Module.Begin("Learn", ports.StateIn);
        var before = _frame.LastState.Values;
        var middle = code.LetAll(ports.State.Names, _frame.X.Select((now, i) => 0.5 * (now + before[i])));
        var lowering = new Lowering(symbol => symbol.Role switch
        {
            SymbolRole.State => middle[symbol.Index],
            SymbolRole.Input => _frame.LastInput.Values[symbol.Index],
            SymbolRole.Parameter => AtMidpoint(symbol),
            _ => _frame.EstimateOf(symbol),
        });

        code.Clear(_move);
        var inputs = spec.Inputs.Select(input => input.Symbol).ToList();
        foreach (var (state, i) in spec.States.Select((state, i) => (state, i)))
        {
            var rate = Plant.Drift[i] + spec.Graph.Dot(Plant.InputMatrix[i], inputs);
            Op Through(Symbol symbol) =>
                spec.RangeOf(symbol).Width / 2 * lowering.Of(spec.Graph.Derivative(rate, symbol));
            Op[] slopes = [.. _learned.Select(unknown => Through(unknown.Symbol))];
            if (slopes.All(slope => slope.Is(0))) continue;

            code.Remark($"What {state.Name} shows.");
            var rounding = RoundingsOfState * (Op)Limit.Epsilon * Op.Abs(middle[i]);
            var sensor = ((2 * (state.Error?.Value ?? 0)) + rounding) / StepConstants.SampleTime;
            Op[] noises = [sensor, .. Plant.Disturbances.Select(disturbance => Through(disturbance.Symbol))];
            var miss = ((_frame.X[i] - before[i]) / StepConstants.SampleTime) - lowering.Of(rate);
            var values = code.Fit([miss, Op.Dot(noises, noises), .. slopes]);
            code.Fill(_sensitivity, [.. values.Skip(2)]);
            code.Run(correct, code.Let(state.Name + " miss", values[0]), code.Let(state.Name + " noise", values[1]));
        }

        code.Remark("Each estimate stays within its range.");
        foreach (var (unknown, k) in _learned.Select((unknown, k) => (unknown, k)))
        {
            var (estimate, range) = (code.Cells(_frame.Theta)[unknown.Symbol.Index], unknown.Range);
            estimate.Value = Op.Clamp(estimate.Value + (range.Width / 2 * code[_move, k].Value), range.Low, range.High);
        }

        using (code.Loop("entry", Size * Size, out var entry)) code[_covariance, entry].Value *= 1 - Forgetting;
        return code.Finish("Updates the estimates from the sample that has just ended.");
    }

    private Op AtMidpoint(Symbol parameter)
    {
        var last = _lastParameters!.Values;
        var rate = _frame.Spec.Parameters[parameter.Index].Rate;
        return last[parameter.Index] + (rate is null ? 0 : 0.5 * StepConstants.SampleTime * last[rate.Index]);
    }
}
