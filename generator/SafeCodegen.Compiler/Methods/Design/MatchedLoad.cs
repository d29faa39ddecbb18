using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Evaluates F(x)θ + d(x): what each input must supply before it moves the plant.</summary>
internal sealed class MatchedLoad(MatchedSpec spec)
{
    private readonly int _thetaCount = spec.Matched.Theta.Count;
    private readonly Tape _tape =
        new([.. spec.Matched.F.SelectMany((row, j) => row.Append(spec.Matched.KnownTerm[j]))], [.. spec.States.Select(state => state.Symbol)]);

    public bool IsConstant => spec.Matched.F.SelectMany(row => row).Concat(spec.Matched.KnownTerm).All(entry => entry.IsConstant);

    public long Cost => _tape.Cost + (spec.Inputs.Count * _thetaCount);

    public double[] At(double[] state, double[] theta)
    {
        _tape.Evaluate(state);
        var loads = new double[spec.Inputs.Count];
        for (var j = 0; j < loads.Length; j++)
        {
            loads[j] = Regressor(j, _thetaCount);
            for (var k = 0; k < _thetaCount; k++) loads[j] += Regressor(j, k) * theta[k];
        }

        return loads;
    }

    /// <summary>An entry of F at the last state. The column after its last is d.</summary>
    public double Regressor(int input, int column) => _tape.Value((input * (_thetaCount + 1)) + column);
}
