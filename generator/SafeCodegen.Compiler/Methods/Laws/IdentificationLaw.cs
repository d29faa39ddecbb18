using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Compiler.Methods;

/// <summary>SMID's regression: over one held step, B_d⁺(x − A_d x⁻) = λ∘u⁻ − Fθ − d, with F and d as their means at both ends.</summary>
internal static class IdentificationLaw
{
    public const string Field = "_identifier";

    public static void Write(ControllerModel model, Memory memory, MethodSet methods)
    {
        var code = methods.Begin("Identify", Varies.Never, "state", "regressor", "measurement", "consistent");
        var (plant, p, m) = (model.Spec.Matched, model.Theta.Count, model.Input.Count);
        model.NameSpecValues(code);
        var before = code.LetAll(model.State.Locals("before"), memory.LastState.Cells(code).Values());
        var earlier = model.LoweringAt(before);
        var change = code.LetAll(model.State.Locals("change"), model.X.Minus(model.Linear.HeldA.Times(before)));
        var measured = code.Fit(model.Linear.HeldBInverse!.Times(change).Plus(plant.KnownTerm.Select(Mean)));
        var regressor = code.Fit(plant.F.SelectMany(row => row).Select(entry => -Mean(entry)));

        code.Remark("One row an input: [−F, diag(u)]·(θ, λ) is what the plant was measured to get.");
        code.Write($"Span<double> regressor = {Field}.Regressor;");
        code.Write($"Span<double> measurement = {Field}.Measurement;");
        var input = memory.LastInput.Cells(code).Values();
        for (var j = 0; j < m; j++)
        {
            for (var k = 0; k < p; k++) Store("regressor", (j * (p + m)) + k, regressor[(j * p) + k]);
            Store("regressor", (j * (p + m)) + p + j, input[j]);
            Store("measurement", j, measured[j]);
        }

        code.Remark("Shrink the sets, and move every estimate into them.");
        code.Write($"bool consistent = {Field}.Update();");
        foreach (var (bound, theta, lambda) in new[] { ("Low", memory.ThetaLow, memory.LambdaLow), ("High", memory.ThetaHigh, memory.LambdaHigh) })
        {
            if (p > 0) code.Write($"{Field}.{bound}.Slice(0, {NumberText.Of(p)}).CopyTo(Packed.Numbers(ref {theta.Field}));");
            code.Write($"{Field}.{bound}.Slice({NumberText.Of(p)}).CopyTo(Packed.Numbers(ref {lambda.Field}));");
        }

        foreach (var kept in new[] { memory.Theta, memory.SafetyTheta }.Where(memory.All.Contains)) Confine(Estimates.OfTheta(code, model, memory, kept));
        foreach (var kept in new[] { memory.Lambda, memory.SafetyLambda }.Where(memory.All.Contains)) Confine(Estimates.OfLambda(code, model, memory, kept));
        code.Write("return consistent;");
        code.Finish("Learns from the step that has just ended. False where the measurements contradict the sets.", "private bool Identify(in State state)");

        Op Mean(Expr entry) => entry.IsConstant ? entry.Value : 0.5 * (model.Lowering.Of(entry) + earlier.Of(entry));

        void Store(string span, int index, Op value)
        {
            if (!value.Is(0)) code.Write($"{span}[{NumberText.Of(index)}] = {{0}};", value);
        }

        static void Confine(Estimates estimates) => estimates.Move([.. estimates.Values.Select(_ => (Op)0)], "confined")();
    }
}
