using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>The test that a first step makes of its start, as a routine of its own that changes nothing.</summary>
internal static class StartRoutine
{
    /// <summary>What an operation on intervals costs, in operations on numbers.</summary>
    private const int CostOfInterval = 4;

    /// <summary>Adds the routine (state), giving whether every link is at least 0 over x ± ε and all of Θ.</summary>
    public static Procedure Add(GuardFrame guard)
    {
        var groups = BarrierGroup.Split(guard.Design.Chains, chain =>
            (chain.Chain.Name, guard.Controller.TableOf(chain.Chain), CostOfInterval * GuardedPlant.CostOf(chain.Links)));
        var parts = groups.Select(group => AddPart(guard, group)).ToList();
        if (parts is [var only]) return only;

        var code = guard.Module.Begin("StartsInside", guard.Ports.StateIn);
        code.Return(Op.All([.. parts.Select(part => code.Call("isInside", part, guard.Ports.StateIn))]));
        return code.Finish("Whether every link is at least 0 for every plant, given this measurement.");
    }

    /// <summary>A chain's links over X₀ and Θ, at the current row of its table.</summary>
    /// <param name="start">X₀, by state.</param>
    public static IReadOnlyList<Op> EncloseLinks(
        Routine code, GuardFrame guard, GuardedChain chain, IReadOnlyList<Op> start)
    {
        var given = guard.Controller.LoweringOf(guard.Controller.TableOf(chain.Chain));
        var names = chain.Links.Select((_, i) => "start link" + NumberText.Of(i + 1));
        return guard.Enclose(code, names, chain.Links, symbol => symbol.Role == SymbolRole.State
            ? code.Name(symbol.Name + " start", start[symbol.Index])
            : code.NameAsInSpec(symbol.Name, IntervalLowering.Near(given.Of(symbol))));
    }

    private static Procedure AddPart(GuardFrame guard, BarrierGroup<GuardedChain> group)
    {
        var code = guard.Module.Begin("StartsInside" + group.Name, guard.Ports.StateIn);
        Op[] start = [.. guard.Controller.X.Select(guard.Design.Start.Around)];
        using (group.Table is null ? default : code.EachRow(group.Table))
        using (group.Table is null ? default : code.When(group.Table.IsOn, "isOn"))
        {
            foreach (var chain in group.Members)
            {
                var holds = Op.All(EncloseLinks(code, guard, chain, start).Select(link => link.Low >= 0));
                using (code.Briefly(!holds)) code.Return(Op.False);
            }
        }

        code.Return(Op.True);
        return code.Finish($"Whether the links of {group.Subject} are at least 0 for every plant, given this measurement.");
    }
}
