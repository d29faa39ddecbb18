using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Looks for the input to plan with. A wide U would loosen the whole rollout, so each one is narrow, and its rows are taken
/// beyond it only to aim the next. It changes what a proof rests on only by offering boxes and inputs to be checked.
/// </summary>
internal sealed class PlanSearch
{
    private const int Attempts = 3;

    /// <summary>How many units U reaches from its centre.</summary>
    private const double Radius = 0.05;

    /// <summary>In units, from the law's own input. This much is all of the limits.</summary>
    private const double LongestLeash = 2;

    /// <summary>What that leash stands for: far enough for an input that has no limits, and still finite in a float.</summary>
    private const double UnlimitedReach = 1e6;

    /// <summary>After an input could not be proved, the leash is this share of its distance from the law's.</summary>
    private const double Shortening = 0.8;

    /// <summary>The units by which the leash grows again over a horizon.</summary>
    private const double Recovery = 0.5;

    /// <summary>What is left of a correction after a step, if it is no longer needed.</summary>
    private const double Fading = 0.6;

    /// <summary>In units. A smaller one is dropped.</summary>
    private const double LeastCorrection = 0.002;

    private readonly SetFrame _frame;
    private readonly PlanRows _rows;
    private readonly Variable _lastInput, _leash, _correction;
    private readonly int _ticks;

    /// <param name="ticks">The steps in a horizon.</param>
    public PlanSearch(SetFrame frame, PlanRows rows, Variable lastInput, int ticks)
    {
        (_frame, _rows, _lastInput, _ticks) = (frame, rows, lastInput, ticks);
        _leash = frame.Module.State("Leash", Scalar.Number, "How far an input may be from the law's own, in units.", LongestLeash);
        _correction = frame.Module.State("Correction", frame.Ports.Input, "The last planned input less the nominal one.");
    }

    private IReadOnlyList<double> Units => _frame.Design.Units;

    /// <summary>Adds the routine (state, isStart, nominal, the law's own input). A start changes no state.</summary>
    /// <param name="rollOut">(state, isStart, the law's own input), over the rows' box.</param>
    /// <param name="offer">(isStart, input), giving whether it has a plan.</param>
    public Procedure Add(Procedure rollOut, Procedure offer)
    {
        var (isStart, nominal, law) = (Variable.Parameter("isStart", Scalar.Truth), Input("nominal"), Input("lawInput"));
        var projection = new PlanProjection(_frame, _rows);
        var code = _frame.Module.Begin("SearchPlan", _frame.Ports.StateIn, isStart, nominal, law);
        var leash = code.Declare("leash", Op.Select(isStart.Value, LongestLeash, Op.Lesser(code[_leash].Value + (Recovery / _ticks), LongestLeash)));
        var allowed = Local("allowed");
        var (low, high, wanted, centre, aim, input) = (Local("low"), Local("high"), Local("wanted"), Local("centre"), Local("aim"), Local("input"));
        SetBox(code, low, high, law.Values, code.Let("reach", Op.Select(leash.Value < LongestLeash, leash.Value, UnlimitedReach)));
        var hasNominal = code.Let("hasNominal", StepFlags.AreFinite(nominal.Values));
        code.Cells(allowed).Assign(Within(nominal.Values.Select((value, j) => Op.Select(hasNominal, value, law.Values[j]))));
        var correction = code.LetAll(_frame.Ports.Input.Locals("correction"), code.Cells(_correction).Values());
        var isFree = code.Let("isFree", isStart.Value | (Distance(correction, [.. correction.Select(_ => (Op)0)]) < LeastCorrection));

        code.Remark("A correction fades over a few steps. Dropped at once, it would be needed again at every other one.");
        code.Cells(wanted).Assign(Within(code.Cells(allowed).Values().Select((value, j) => Op.Select(isFree, value,
            Op.Clamp(value + (Fading * correction[j]), Op.Lesser(value, _lastInput.Values[j]), Op.Greater(value, _lastInput.Values[j]))))));
        code.Cells(centre).Assign(Within(_lastInput.Values.Select((last, j) => Op.Select(isFree, code[wanted, j].Value, last))));

        var hasPlan = code.Declare("hasPlan", Op.False);
        using (code.Loop("attempt", Attempts, out var attempt))
        {
            SetBox(code, _rows.Low, _rows.High, code.Cells(centre).Values(), Radius);
            using (code.When(code.Call(rollOut, _frame.Ports.StateIn, isStart.Value, law), "reaches the horizon"))
            {
                code.Remark("Aim at a gentle approach, and move from there as little as the proof needs.");
                code.Cells(aim).Assign(code.Cells(wanted).Values());
                code.Run(projection.Move, aim, low, high, Op.True);
                code.Cells(input).Assign(code.Cells(aim).Values());
                code.Run(projection.Move, input, _rows.Low, _rows.High, Op.False);
                var miss = code.Let("miss", Distance(code.Cells(input).Values(), code.Cells(aim).Values()));
                var aimsAtNominal = code.Let("aimsAtNominal", isFree & Op.All(code.Cells(aim).Values().Zip(code.Cells(wanted).Values(), Op.Same)));
                using (code.When(code.Call(offer, isStart.Value, input), "has plan"))
                {
                    hasPlan.Value = Op.True;
                    using (code.When(!isStart.Value, "is a step"))
                        code.Cells(_correction).Assign(code.Cells(input).Values().Minus(code.Cells(allowed).Values()));
                    code.Break(isStart.Value | (attempt > 0) | (miss <= Op.Select(aimsAtNominal, 0, Radius)));
                }

                using (code.When(Op.Same(attempt, 0), "aims again"))
                {
                    code.Cells(centre).Assign(code.Cells(aim).Values());
                    code.Continue();
                }
            }

            code.Remark("Too far from the law for a proof. The rows do not show that coming, so keep nearer to it for a while.");
            leash.Value = Op.Lesser(Shortening * Distance(code.Cells(centre).Values(), law.Values), leash.Value);
            code.Break(hasPlan.Value);
            var kept = code.Let("kept", Op.Select(Op.Same(attempt, 0), Shortening, 0));
            code.Cells(centre).Assign([.. law.Values.Select((own, j) => own + (kept * (code[centre, j].Value - own)))]);
            SetBox(code, low, high, law.Values, leash.Value);
        }

        // Where even the law's own input has no plan, the distance from it was not to blame.
        using (code.Briefly(!isStart.Value & hasPlan.Value)) code[_leash].Value = leash.Value;
        return code.Finish("Rolls out round the likeliest input, then where its rows point or nearer to the law, and last round the law's own.");

        Variable Local(string name) => code.Reserve(name, _frame.Ports.Input);

        Op[] Within(IEnumerable<Op> values) => [.. values.Select((value, j) => Op.Clamp(value, code[low, j].Value, code[high, j].Value))];
    }

    private Variable Input(string name) => Variable.Parameter(name, _frame.Ports.Input);

    private Op Distance(Op[] a, Op[] b) =>
        Op.Reduce([.. Units.Select((unit, j) => Op.Abs(a[j] - b[j]) / unit)], Op.Greater);

    private void SetBox(Routine code, Variable low, Variable high, Op[] centre, Op radius)
    {
        foreach (var (input, j) in _frame.Spec.Inputs.Select((input, j) => (input, j)))
        {
            code[low, j].Value = InputReach.Clamp(centre[j] - (radius * Units[j]), input, _frame.Spec, _lastInput.Values[j]);
            code[high, j].Value = InputReach.Clamp(centre[j] + (radius * Units[j]), input, _frame.Spec, _lastInput.Values[j]);
        }
    }
}
