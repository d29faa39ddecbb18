using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Evaluates F(x)θ + d(x): what each input must supply before it moves the plant.</summary>
internal sealed class MatchedLoad
{
    private readonly int _inputCount;
    private readonly int _thetaCount;
    private readonly Tape _tape;

    public MatchedLoad(MatchedSpec spec)
    {
        Expr[] entries = [.. spec.Matched.F.SelectMany((row, input) => row.Append(spec.Matched.KnownTerm[input]))];
        _inputCount = spec.Inputs.Count;
        _thetaCount = spec.Matched.Theta.Count;
        _tape = new(entries, [.. spec.States.Select(state => state.Symbol)]);
        IsConstant = entries.All(entry => entry.IsConstant);
    }

    public bool IsConstant { get; }

    public long Cost => _tape.Cost + (_inputCount * _thetaCount);

    public double[] At(double[] state, double[] theta)
    {
        _tape.Evaluate(state);
        var loads = new double[_inputCount];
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
