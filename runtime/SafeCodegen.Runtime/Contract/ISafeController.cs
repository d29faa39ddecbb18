namespace SafeCodegen.Runtime;

/// <summary>
/// What every generated controller offers. Vectors are in the spec's order. One instance serves one plant on one
/// thread.
/// </summary>
public interface ISafeController
{
    /// <summary>The names, sizes and method.</summary>
    ControllerInfo Info { get; }

    /// <summary>θ̂.</summary>
    ReadOnlySpan<double> ThetaEstimate { get; }

    /// <summary>The lower corner of the box around Θ. Only SMID moves the four bounds.</summary>
    ReadOnlySpan<double> ThetaLow { get; }

    /// <summary>The upper corner of the box around Θ.</summary>
    ReadOnlySpan<double> ThetaHigh { get; }

    /// <summary>λ̂, one per input.</summary>
    ReadOnlySpan<double> LambdaEstimate { get; }

    /// <summary>The lower corner of L.</summary>
    ReadOnlySpan<double> LambdaLow { get; }

    /// <summary>The upper corner of L.</summary>
    ReadOnlySpan<double> LambdaHigh { get; }

    /// <summary>x_m, where the reference model expects the plant at the next step.</summary>
    ReadOnlySpan<double> ReferenceState { get; }

    /// <summary>r, the safe reference of the last step. Under <c>cbf</c> it is the input.</summary>
    ReadOnlySpan<double> Reference { get; }

    /// <summary>h̄ at the last measured state.</summary>
    double SoftMargin { get; }

    /// <summary>|e| = |x − x_m| at the last step. It is 0 under <c>cbf</c>.</summary>
    double ErrorNorm { get; }

    /// <summary>The last step's Δ (EBSB) or β (EBSF). It is 0 where ρ = 0, and for other methods.</summary>
    double Caution { get; }

    /// <summary>
    /// What the last step was asked for, after <c>Track</c> turned its set point into it. Empty where the controller
    /// does not keep it.
    /// </summary>
    ReadOnlySpan<double> NominalReference => default;

    /// <summary>
    /// How many steps since the last reset found a measurement that the spec's plant and sensors cannot give.
    /// </summary>
    int Contradictions => 0;

    /// <summary>
    /// Whether the last step proved that a barrier holds until the next one. An unproved step may still prove some.
    /// It is false before the first step, after a step that was refused, and without a guard.
    /// </summary>
    /// <param name="barrier">An index into <see cref="ControllerInfo.Margins"/>. A table counts as one barrier.</param>
    bool IsProved(int barrier) => false;

    /// <summary>The same for one of the names in <see cref="ControllerInfo.Margins"/>.</summary>
    /// <exception cref="ArgumentException">No barrier has that name.</exception>
    bool IsProved(string barrier) => IsProved(Info.IndexOfMargin(barrier));

    /// <summary>
    /// Computes the input for the safe reference nearest to <paramref name="reference"/> (r*), and learns.
    /// </summary>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    StepStatus Step(ReadOnlySpan<double> state, ReadOnlySpan<double> reference, Span<double> input);

    /// <summary>Steps towards a set point for <see cref="ControllerInfo.Outputs"/>.</summary>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    StepStatus Track(ReadOnlySpan<double> state, ReadOnlySpan<double> setPoint, Span<double> input);

    /// <summary>
    /// Steps along a path for <see cref="ControllerInfo.Outputs"/>, without the lag of a moving set point.
    /// </summary>
    /// <param name="state">The measured state.</param>
    /// <param name="setPoint">Where the path is now.</param>
    /// <param name="derivatives">
    /// The path's first derivative for every output, then its second, and so on. Orders that are left out count as 0,
    /// and those past <see cref="ControllerInfo.PathOrder"/> are not needed.
    /// </param>
    /// <param name="input">Receives the input to apply.</param>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    StepStatus Track(
        ReadOnlySpan<double> state, ReadOnlySpan<double> setPoint, ReadOnlySpan<double> derivatives,
        Span<double> input) => Track(state, setPoint, input);

    /// <summary>Steps with another controller's input as the wish. A safe wish passes unchanged.</summary>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    StepStatus Filter(ReadOnlySpan<double> state, ReadOnlySpan<double> wishedInput, Span<double> input);

    /// <summary>Forgets all that was learned. Parameters and tables stay as they are.</summary>
    void Reset();

    /// <summary>Resets, and starts from estimates learned earlier.</summary>
    /// <exception cref="ArgumentException">
    /// A span has the wrong length, or an estimate is outside its range.
    /// </exception>
    void Reset(ReadOnlySpan<double> theta, ReadOnlySpan<double> lambda);

    /// <summary>h̄ at any state.</summary>
    double SoftMarginAt(ReadOnlySpan<double> state);

    /// <summary>h̄ and its gradient at any state.</summary>
    double SoftMarginAt(ReadOnlySpan<double> state, Span<double> gradient);

    /// <summary>
    /// Each h of <see cref="ControllerInfo.Margins"/> at any state. A table gives its least row, and infinity where all
    /// are off.
    /// </summary>
    void MarginsAt(ReadOnlySpan<double> state, Span<double> margins);

    /// <summary>
    /// Whether h̄ and every link of every chain are at least 0, as the proof asks of a start. With the guard that must
    /// hold for every sensor error and every value of the unknowns.
    /// </summary>
    bool IsInsideSafeSet(ReadOnlySpan<double> state);

    /// <summary>Sets all of <see cref="ControllerInfo.Parameters"/>.</summary>
    void SetParameters(ReadOnlySpan<double> values);

    /// <summary>The rows of the <c>each</c> barrier at an index into <see cref="ControllerInfo.Tables"/>.</summary>
    BarrierRows Table(int index);
}
