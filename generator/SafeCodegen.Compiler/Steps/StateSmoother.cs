using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Steps;

/// <summary>
/// The state that a method's rows see, where raw measurements would make the input chatter. It follows the method's
/// model, leans a little towards each measurement, and stays within the measurement's error. The guard never sees it.
/// </summary>
internal sealed class StateSmoother
{
    /// <summary>The share of a forced correction that is put down to a rate which the model lacks.</summary>
    private const double LearnedShare = 0.02;

    private readonly ControllerFrame _frame;
    private readonly Spec _spec;
    private readonly IReadOnlyList<double> _gains;
    private readonly Variable _predicted, _missingRates;

    /// <param name="gains">By state: the share of the way to the measurement that a step goes.</param>
    public StateSmoother(ControllerFrame frame, Spec spec, IReadOnlyList<double> gains)
    {
        (_frame, _spec, _gains) = (frame, spec, gains);
        var shape = frame.Ports.State;
        State = frame.Module.Scratch("Smoothed", shape);
        _predicted = frame.Module.State(
            "Predicted", shape, "Where the model expects the state.", shape.Names.Select(_ => (Op)Limit.NotANumber));
        _missingRates = frame.Module.State("MissingRates", shape, "What the model's x' has lately been short by.");
    }

    /// <summary>Set before the method's step runs.</summary>
    public Variable State { get; }

    /// <summary>By state: what to add to the model's x'.</summary>
    public IReadOnlyList<Op> MissingRates => [.. _missingRates.Values.Select((rate, i) => IsUncertain(i) ? rate : 0)];

    /// <summary>Wraps a method's step.</summary>
    /// <param name="expectedRates">(state, input, out rates): x' as the method's model has it.</param>
    public Procedure Around(Procedure advance, Procedure expectedRates)
    {
        var ports = _frame.Ports;
        var code = _frame.Module.Begin("SmoothAndAdvance", ports.AdvanceParameters);
        code.Remark("The method works at a smoothed state, so that little of the sensors' noise reaches the input.");
        Correct(code);
        var status = code.Call("status", advance, ports.StateIn, ports.Nominal, ports.NominalIsInput, ports.InputOut);
        using (code.When(status.Lacks(StatusFlags.NotFinite), "finite"))
        {
            var rates = code.Reserve("rates", ports.State);
            code.Run(expectedRates, State, ports.InputOut, rates);
            var motion = code.Cells(rates).Values().Plus(code.Cells(_missingRates).Values());
            code.Cells(_predicted).Assign(
                code.Cells(State).Values().Plus(motion.Select(rate => StepConstants.SampleTime * rate)));
        }

        using (code.Otherwise("refused")) code.Fill(_predicted, _predicted.Initial);
        code.Return(status);
        return code.Finish("One step, with the measurement smoothed for the method.", Hints.Leads);
    }

    /// <summary>Whether the model can be wrong about a state's rate.</summary>
    private bool IsUncertain(int state) => _spec.Plant.Derivatives[state].Symbols()
        .Any(symbol => symbol.Role is SymbolRole.Unknown or SymbolRole.Disturbance);

    private void Correct(Routine code)
    {
        var (smoothed, missing) = (code.Cells(State), code.Cells(_missingRates));
        var predicted = code.Cells(_predicted).Values();
        foreach (var (state, i) in _spec.States.Select((state, i) => (state, i)))
        {
            var (measured, error) = (_frame.X[i], state.Error?.Value ?? 0);
            var found = code.Let(state.Name + " surprise", measured - predicted[i]);
            var miss = code.Let(state.Name + " miss", Op.Select(Op.Abs(found) < Limit.Largest, found, 0));
            var wanted = (1 - _gains[i]) * miss;
            var kept = error == 0 ? 0 : code.Let(state.Name + " kept", Op.Clamp(wanted, -error, error));
            smoothed[i].Value = measured - kept;
            if (!IsUncertain(i)) continue;

            // A gain g on the state is critically damped by g²/4 on its rate. A jump teaches no more than the plant
            // can do.
            var gentle = Math.Min(LearnedShare, _gains[i] * _gains[i] / 4) * miss;
            var lesson = (gentle + (LearnedShare * (wanted - kept))) / StepConstants.SampleTime;
            var most = PlantScales.RateSpread(_spec, i);
            missing[i].Value = Op.Clamp(missing[i].Value + lesson, Op.Bound(-most), Op.Bound(most));
        }
    }
}
