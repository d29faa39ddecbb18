using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Steps;

/// <summary>A step's status, and the running sum that shows whether every number in the step was finite.</summary>
internal sealed class StepFlags
{
    private readonly Routine _code;
    private readonly Cell _checksum;
    private readonly Op _parametersAreFinite;

    /// <summary>Starts from what the run-time parameters and the tables report.</summary>
    public StepFlags(Routine code, Ports ports)
    {
        _code = code;
        var sources =
            ports.Tables.Select(table => table.Status)
                .Concat(ports.DeclaredParameters.Count > 0 ? [ports.ParameterStatus] : []);
        var given = code.Let("given", sources.Aggregate((Op)StatusFlags.Unchanged, (all, source) => all | source.Value));
        _parametersAreFinite = given.IsFixed ? Op.True : given.Lacks(StatusFlags.NotFinite);
        Status = code.Declare("status", given);
        _checksum = code.Declare("checksum", 0);
    }

    public Cell Status { get; }

    /// <summary>Whether all of these are finite.</summary>
    public static Op AreFinite(IEnumerable<Op> values) => SizeOf(values) < Limit.Largest;

    /// <summary>Has the step refused if any of these is not finite.</summary>
    public void Watch(IEnumerable<Op> values) => _checksum.Value += SizeOf(values);

    /// <summary>As <see cref="Watch"/>, for values that may be past <see cref="Limit.Largest"/>.</summary>
    public void WatchForOverflow(IEnumerable<Op> values)
    {
        if (Op.Sum(values) is { IsFixed: false } total) _checksum.Value += Op.Call(Intrinsic.ZeroIfFinite, total);
    }

    /// <summary>Whether these, all that is watched and the parameters are finite.</summary>
    public Op AllFinite(IEnumerable<Op> values) =>
        (_checksum.Value + SizeOf(values) < Limit.Largest) & _parametersAreFinite;

    /// <summary>Sets flags where the current branch runs and the condition, if any, holds.</summary>
    public void Raise(Op flags, Op? condition = null) => _code.Raise(Status, flags, condition);

    /// <summary>The other flags were computed from numbers that mean nothing.</summary>
    public void Refuse() => Status.Value = StatusFlags.NotFinite;

    // Without the signs, or two huge values could cancel.
    private static Op SizeOf(IEnumerable<Op> values) => Op.Sum(values.Select(Op.Abs));
}
