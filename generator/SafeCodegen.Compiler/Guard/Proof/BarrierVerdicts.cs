using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Which barriers the last step proved: the state behind <c>IsProved</c>. A barrier is numbered as its margin is. A
/// step that proves all of them sets one flag, and leaves the list alone.
/// </summary>
internal sealed class BarrierVerdicts
{
    private const int NumbersPerLine = 16;

    private readonly ControllerFrame _controller;
    private readonly Dictionary<string, int> _numbers;
    private readonly Variable _all, _each;

    public BarrierVerdicts(ControllerFrame controller)
    {
        _controller = controller;
        var names = controller.Ports.Margins.Names;
        _numbers = names.Select((name, number) => (name, number)).ToDictionary(each => each.name, each => each.number);
        _all = controller.Module.State("WasProved", Scalar.Truth, "Whether the guard proved the last step.");
        _each = controller.Module.State(
            "ProvedBarriers", DataType.Array(Scalar.Truth, names.Count), "If it did not: which barriers it proved.");
    }

    public int Count => _numbers.Count;

    public ProofReadout Readout => new(_all, _each);

    /// <summary>The number of a chain's barrier. For barriers that are folded into a table, the current row's.</summary>
    public Op NumberOf(Chain chain)
    {
        if (_numbers.TryGetValue(chain.Margin.Name, out var own)) return Op.Index(own);
        Op[] numbers = [.. chain.Barrier!.Table!.Members.Select(name => Op.Index(_numbers[name]))];
        return _controller.Module.ConstantArray($"{chain.Name} barriers", numbers, NumbersPerLine)[Table.Row.Value];
    }

    public Op WasProved(Routine code, Op barrier) => code[_all].Value | code[_each, barrier].Value;

    public void ProveAll(Routine code) => code[_all].Value = Op.True;

    /// <param name="isProved">Of the barrier with a number.</param>
    public void ProveSome(Routine code, Func<Op, Op> isProved)
    {
        code[_all].Value = Op.False;
        using (code.Loop("barrier", Count, out var barrier)) code[_each, barrier].Value = isProved(barrier);
    }

    public void ProveNone(Routine code) => ProveSome(code, _ => Op.False);
}
