using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>A step's status, and the running sum that shows whether every number in the step was finite.</summary>
internal sealed class StepFlags
{
    private readonly Routine _code;
    private readonly Cell _checksum;
    private readonly Op? _parametersAreFinite;

    public StepFlags(Routine code, ControllerModel model)
    {
        _code = code;
        var given = model.Tables.Select(table => table.Field + ".Status").Concat(model.Parameters.Count > 0 ? ["_parameterStatus"] : []).ToList();
        if (given.Count > 0)
        {
            code.Write($"StepStatus given = {string.Join(" | ", given)};");
            _parametersAreFinite = Op.Truth("(given & StepStatus.NotFinite) == 0", Varies.ByStep);
        }

        var initial = given.Count > 0 ? "given" : "StepStatus.Unchanged";
        code.Write(HasLanes ? $"Vector<long> status = new Vector<long>((long){initial});" : $"StepStatus status = {initial};");
        _checksum = code.Declare("checksum", 0);
    }

    /// <summary>The names that the routine must keep free.</summary>
    public static IEnumerable<string> Locals => ["status", "given"];

    private bool HasLanes => _code.Lanes != Varies.Never;

    /// <summary>Has the step refused if any of these is not finite.</summary>
    public void Watch(IEnumerable<Op> values) => _checksum.Value += Op.Sum(values);

    /// <summary>Whether these, all that is watched and the parameters are finite.</summary>
    public Op AllFinite(IEnumerable<Op> values)
    {
        var finite = Op.Call("Abs", _checksum.Value + Op.Sum(values)) < Constants.Largest;
        return _parametersAreFinite is null ? finite : finite & _parametersAreFinite;
    }

    /// <summary>Sets a flag where the current branch runs and the condition, if any, holds.</summary>
    public void Raise(string flag, Op? condition = null)
    {
        if (HasLanes) _code.Write($"status |= StepMath.Flag({{0}}, StepStatus.{flag});", condition is null ? _code.Mask! : _code.Masked(condition));
        else if (condition is null) _code.Write($"status |= StepStatus.{flag};");
        else _code.Write($"if ({{0}}) status |= StepStatus.{flag};", condition);
    }

    /// <summary>The other flags were computed from numbers that mean nothing.</summary>
    public void Refuse()
    {
        if (HasLanes) _code.Write("status = (status & ~{0}) | StepMath.Flag({0}, StepStatus.NotFinite);", _code.Mask!);
        else _code.Write("status = StepStatus.NotFinite;");
    }
}
