using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>SMID's regression: over one held step, B_d⁺(x − A_d x⁻) = λ∘u⁻ − Fθ − d, with F and d as their means at both ends.</summary>
internal static class IdentificationLaw
{
    public static Procedure Write(ControllerModel model, Memory memory)
    {
        var identifier = AddIdentifier(model);
        var code = model.Module.Begin("Identify", model.Ports.StateIn);
        var (plant, p, m) = (model.Spec.Matched, model.Theta.Count, model.Input.Count);
        model.NameSpecValues(code);
        var before = code.LetAll(model.State.Locals("before"), code.Cells(memory.LastState).Values());
        var earlier = model.LoweringAt(before);
        var change = code.LetAll(model.State.Locals("change"), model.X.Minus(model.Linear.HeldA.Times(before)));
        var measured = code.Fit(model.Linear.HeldBInverse!.Times(change).Plus(plant.KnownTerm.Select(Mean)));
        var regressor = code.Fit(plant.F.SelectMany(row => row).Select(entry => -Mean(entry)));

        code.Remark("One row an input: [−F, diag(u)]·(θ, λ) is what the plant was measured to get.");
        var regressorOut = code.Fetch("regressor", identifier.Property("Regressor", Library.Numbers));
        var measurementOut = code.Fetch("measurement", identifier.Property("Measurement", Library.Numbers));
        var input = code.Cells(memory.LastInput).Values();
        for (var j = 0; j < m; j++)
        {
            for (var k = 0; k < p; k++) Store(regressorOut, (j * (p + m)) + k, regressor[(j * p) + k]);
            Store(regressorOut, (j * (p + m)) + p + j, input[j]);
            Store(measurementOut, j, measured[j]);
        }

        code.Remark("Shrink the sets, and move every estimate into them.");
        var consistent = code.Call("consistent", identifier.Method("Update", Scalar.Truth));
        foreach (var (bound, theta, lambda) in new[] { ("Low", memory.ThetaLow, memory.LambdaLow), ("High", memory.ThetaHigh, memory.LambdaHigh) })
        {
            var corner = code.Fetch(bound, identifier.Property(bound, Library.Numbers, Passing.In));
            Cell[] cells = [.. code.Cells(theta), .. code.Cells(lambda)];
            cells.Assign(Vectors.Each(p + m, i => corner[i]));
        }

        foreach (var kept in new[] { memory.Theta, memory.SafetyTheta }.OfType<Variable>()) Confine(Estimates.OfTheta(code, model, memory, kept));
        foreach (var kept in new[] { memory.Lambda, memory.SafetyLambda }.OfType<Variable>()) Confine(Estimates.OfLambda(code, model, memory, kept));
        code.Return(consistent);
        return code.Finish("Learns from the step that has just ended. False where the measurements contradict the sets.");

        Op Mean(Expr entry) => entry.IsConstant ? entry.Value : 0.5 * (model.Lowering.Of(entry) + earlier.Of(entry));

        void Store(Variable array, int index, Op value)
        {
            if (!value.Is(0)) code[array, index].Value = value;
        }

        static void Confine(Estimates estimates) => estimates.Move([.. estimates.Values.Select(_ => (Op)0)], "confined")();
    }

    private static LibraryObject AddIdentifier(ControllerModel model)
    {
        var (plant, settings) = (model.Spec.Matched, model.Tuning.Smid!);
        var ranges = plant.Theta.Concat(plant.Lambda).Select(estimate => estimate.Range).ToList();
        double[] low = [.. ranges.Select(range => range.Low)], high = [.. ranges.Select(range => range.High)];
        var identifier = new LibraryObject("Identifier", Library.SetIdentifier, low, high, model.Input.Count, settings.Risk, settings.Noise);
        return model.Module.Add(identifier with { HoldsState = true });
    }
}
