using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Backends;

/// <summary>The class's doc comment: what was derived, in the spec's own names.</summary>
internal static class DesignSummary
{
    public static void Write(CodeWriter writer, ControllerModel model)
    {
        var plant = model.Spec.Matched;
        writer.Lines($"""
            /// <summary>
            /// Keeps the plant <c>{model.Spec.Name}</c> safe while it learns, by {MethodName(model)}.
            /// Step it every {NumberText.Rounded(model.Spec.SampleTime.Value)} s, from one thread.
            /// </summary>
            /// <remarks>
            """);
        Section("Barrier chains. h̄ is the softmin of each chain's last line.", model.Design.Chains.SelectMany(chain =>
            chain.Links.Select((link, i) => $"{chain.Name}: h{NumberText.Of(i + 1)} = {link}")
                .Concat(chain.Divisor is null ? [] : [$"{chain.Name}: h{NumberText.Of(chain.RelativeDegree)} / ({chain.Divisor})"])));
        Section("The gain K.", model.Input.Names.Select((name, j) => $"{name}: {Combination(model.Linear.K.Rows[j], model.State.Names)}"));
        Section("What is learned.", plant.Theta.Select(theta => Learned(theta.Name, theta))
            .Concat(plant.Lambda.Where(lambda => lambda.Range.Width > 0).Select(lambda => Learned("gain of " + lambda.Name, lambda))));
        writer.Line("/// </remarks>");

        void Section(string title, IEnumerable<string> content)
        {
            var lines = content.ToList();
            if (lines.Count == 0) return;
            writer.Line($"/// <para>{title}</para>");
            writer.Line("/// <code>");
            foreach (var line in lines) writer.Line("/// " + CSharpText.Xml(line));
            writer.Line("/// </code>");
        }
    }

    private static string MethodName(ControllerModel model) => model.Tuning.Method switch
    {
        ControlMethod.Ebsf => $"the error-based safety filter (EBSF, {model.Tuning.Sampling.ToString().ToLowerInvariant()} sampling)",
        ControlMethod.Ebsb => "the error-based safety buffer (EBSB)",
        ControlMethod.Acbf => "an adaptive control barrier function (aCBF)",
        ControlMethod.Racbf => "a robust adaptive control barrier function (RaCBF)",
        _ => "being told the true parameters, for simulation only",
    } + (model.UsesSmid ? " with SMID" : "");

    private static string Learned(string name, EstimateSpec estimate) =>
        $"{name} in [{NumberText.Rounded(estimate.Range.Low)}, {NumberText.Rounded(estimate.Range.High)}], from {NumberText.Rounded(estimate.Guess)}";

    private static string Combination(IReadOnlyList<double> row, IReadOnlyList<string> names) =>
        string.Join(" + ", row.Select((gain, i) => gain == 0 ? null : $"{NumberText.Rounded(gain)}*{names[i]}").OfType<string>().DefaultIfEmpty("0")).Replace("+ -", "- ");
}
