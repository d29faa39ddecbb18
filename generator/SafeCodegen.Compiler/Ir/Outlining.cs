namespace SafeCodegen.Compiler.Ir;

/// <summary>
/// Moves a long computation into several methods that pass values through a scratch array.
/// The JIT stops optimising a method at about 20,000 instructions or 2,000 locals, and tracks only 1,024 locals.
/// </summary>
internal static class Outlining
{
    public const int MaxOperations = 400;

    /// <param name="isGiven">Whether the caller has already computed a value.</param>
    public static IReadOnlyList<Op> Fit(MethodSet owner, Routine caller, string callerName, IReadOnlyList<Op> results, Func<Op, bool> isGiven)
    {
        var work = Op.Closure(results, isGiven);
        if (work.Count <= MaxOperations) return results;

        var partOf = work.Select((op, index) => (op, index)).ToDictionary(entry => entry.op, entry => entry.index / MaxOperations);
        var crossing = work.SelectMany(op =>
            op.Operands.Where(operand => operand.Varies != Varies.Never && !(partOf.TryGetValue(operand, out var part) && part == partOf[op])));
        var slots = new Dictionary<Op, string>();
        foreach (var op in crossing.Concat(results.Where(partOf.ContainsKey)).Distinct())
        {
            slots[op] = owner.ScratchSlot(caller);
            if (!partOf.ContainsKey(op)) caller.Write(slots[op] + " = {0};", op.Widen());
        }

        foreach (var part in work.GroupBy(op => partOf[op]))
        {
            var name = owner.Members.Take(callerName + "Part");
            var routine = owner.Begin(name, caller.Lanes);
            var rebuilt = new Dictionary<Op, Op>();
            foreach (var op in part)
            {
                rebuilt[op] = op.With(op.Operands.Select(operand => rebuilt.TryGetValue(operand, out var local) ? local : Load(operand)));
                if (slots.TryGetValue(op, out var slot)) routine.Write(slot + " = {0};", rebuilt[op].Widen());
            }

            routine.Finish($"A part of {callerName}, which would be too large for the JIT to optimise in one piece.",
                $"[MethodImpl(MethodImplOptions.NoInlining)]\nprivate void {name}()");
            caller.Write(name + "();");
        }

        return [.. results.Select(result => partOf.ContainsKey(result) ? Load(result) : result)];

        Op Load(Op op) => op.Varies == Varies.Never ? op : Op.Read(slots[op], Varies.Always);
    }
}
