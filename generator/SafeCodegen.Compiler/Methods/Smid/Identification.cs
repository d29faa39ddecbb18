using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Smid;

/// <summary>
/// The state and step of set-membership identification (SMID). Its regression is over one held step:
/// B_d⁺(x − A_d x⁻) = λ∘u⁻ − Fθ − d, with F and d as their means at both ends.
/// </summary>
internal sealed class Identification
{
    private readonly MracFrame _frame;
    private readonly MracState _state;
    private readonly Variable _hasSample;
    private readonly LibraryObject _identifier;
    private readonly Procedure _identify;

    public Identification(MracFrame frame, MracState state, MracLaw law)
    {
        (_frame, _state) = (frame, state);
        _hasSample = frame.Module.State("HasSample", Scalar.Truth, "Whether the last step left a sample for SMID.");
        _identifier = frame.Module.Add(Describe(frame));

        var code = frame.Module.Begin("Identify", frame.Ports.StateIn);
        frame.NameSpecValues(code);
        AddSample(code);
        code.Remark("Shrink the sets, and move every estimate into them.");
        var consistent = code.Call("consistent", _identifier.Method("Update", Scalar.Truth));
        CopyCorner(code, "Low", state.Theta.Low, state.Lambda.Low);
        CopyCorner(code, "High", state.Theta.High, state.Lambda.High);
        Estimates[] shared = [state.ThetaIn(code, state.Theta.Value), state.LambdaIn(code, state.Lambda.Value)];
        foreach (var estimates in shared.Concat(law.OwnEstimates(code)).ToList()) estimates.Confine();
        code.Return(consistent);
        _identify = code.Finish(
            "Learns from the step that has just ended. False where the measurements contradict the sets.");
    }

    /// <param name="isGood">Whether this step's measurement can be used.</param>
    public void Update(Routine code, StepFlags flags, Op isGood)
    {
        code.Remark("SMID needs two good samples in a row.");
        using (code.When(code[_hasSample].Value & isGood, "canIdentify"))
            flags.Raise(StatusFlags.IdentificationConflict, !code.Call(_identify, _frame.Ports.StateIn));
    }

    /// <summary>Notes whether the next step can learn from this one.</summary>
    public void Keep(Routine code, Op isGood) => code[_hasSample].Value = isGood;

    private static LibraryObject Describe(MracFrame frame)
    {
        var settings = frame.Design.Smid!;
        var ranges = frame.Plant.Theta.Concat(frame.Plant.Lambda).Select(estimate => estimate.Range).ToList();
        double[] low = [.. ranges.Select(range => range.Low)];
        double[] high = [.. ranges.Select(range => range.High)];
        return new("Identifier", Library.SetIdentifier, low, high, frame.Ports.Input.Count, settings.Risk, settings.Noise)
        {
            HoldsState = true,
        };
    }

    private void AddSample(Routine code)
    {
        var (ports, linear) = (_frame.Ports, _frame.Linear);
        var (p, m) = (ports.Theta.Count, ports.Input.Count);
        var before = code.LetAll(ports.State.Locals("before"), code.Cells(_state.LastState).Values());
        var earlier = _frame.LoweringAt(before);
        var change = code.LetAll(ports.State.Locals("change"), _frame.X.Minus(linear.HeldA.Times(before)));
        var measured = code.Fit(linear.HeldBInverse!.Times(change).Plus(_frame.Plant.KnownTerm.Select(Mean)));
        var minusF = code.Fit(_frame.Plant.F.SelectMany(row => row).Select(entry => -Mean(entry)));

        code.Remark("One row an input: [−F, diag(u)]·(θ, λ) is what the plant was measured to get.");
        var regressor = code.Fetch("regressor", _identifier.Property("Regressor", Library.Numbers));
        var measurement = code.Fetch("measurement", _identifier.Property("Measurement", Library.Numbers));
        var input = code.Cells(_state.LastInput).Values();
        for (var j = 0; j < m; j++)
        {
            for (var k = 0; k < p; k++) Store(regressor, (j * (p + m)) + k, minusF[(j * p) + k]);
            Store(regressor, (j * (p + m)) + p + j, input[j]);
            Store(measurement, j, measured[j]);
        }

        Op Mean(Expr entry) => entry.IsConstant ? entry.Value : 0.5 * (_frame.Lowering.Of(entry) + earlier.Of(entry));

        void Store(Variable array, int index, Op value)
        {
            if (!value.Is(0)) code[array, index].Value = value;
        }
    }

    private void CopyCorner(Routine code, string side, Variable theta, Variable lambda)
    {
        var corner = code.Fetch(side, _identifier.Property(side, Library.Numbers, Passing.In));
        Cell[] cells = [.. code.Cells(theta), .. code.Cells(lambda)];
        cells.Assign(Vectors.Each(cells.Length, i => corner[i]));
    }
}
