namespace SafeCodegen.Compiler.Analysis;

/// <summary>A state that is heading for a chain's boundary.</summary>
/// <param name="Alpha">The one at which the state is on the boundary of the last link. A lower one keeps it out.</param>
/// <param name="Overruns">Under that alpha, no input that is allowed there keeps the last link from falling.</param>
/// <param name="Spare">
/// The best r-th derivative of h that the limits allow, as a share of the sizes that make it up.
/// From 0 down the inputs cannot push back at all, and no alpha helps.
/// </param>
internal sealed record Approach(double[] Point, double Alpha, bool Overruns, double Spare);
