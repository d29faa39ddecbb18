using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;
using static SafeCodegen.Compiler.Methods.Mrac.MracConstants;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>
/// The law's constraint for each barrier and each row of a table on its own, at any distance. The solver is given only those
/// that the command breaks, and then those that its answer breaks, so that far barriers cost it nothing.
/// </summary>
internal sealed class SeparateConstraints(MracFrame frame, ReferenceDynamicsLaw law) : ICombination
{
    /// <summary>One or two rounds nearly always do. The last one hands over every constraint, which bounds the work.</summary>
    private const int Rounds = 4;

    private readonly TermRows _rows = new(frame);

    private readonly RowSolverCalls _solver = new(frame.Module, "Solver", UnitsOf(frame.Spec), frame.TermCount);

    public Procedure SoftMargin { get; } =
        new SoftminRoutine(frame, frame.Terms, "LeastTerm", "h̄, the least of the scaled last links").Procedure;

    public Op SignCeiling => 0;

    public void Measure(Routine code, StepFlags flags)
    {
    }

    public void Constrain(StepValues step)
    {
        var (code, command) = (step.Code, step.Command);
        var (leastTerm, leastLink, leastSlack) = _rows.Evaluate(step);
        step.Flags.Watch([leastLink]);
        step.Flags.Raise(StatusFlags.OutsideSafeSet, Op.Lesser(leastTerm, leastLink) < 0);
        var isTightened = law.WindowTop(step) is { } top ? leastTerm < top : Op.False;
        using var near = code.When(!(leastSlack >= 0) | isTightened, "near");
        code.Remark("The nearest command that meets them all. Each round adds those that are broken, and solves again.");
        _solver.Begin(code, command.Wanted, command.Lowest, command.Highest);
        var (feasible, hasComforts) = (code.Declare("feasible", Op.True), code.Declare("hasComforts", Op.False));
        using (code.Loop("round", Rounds, out var round))
        {
            var hasAdded = code.Declare("hasAdded", Op.False);
            using (code.Loop("row", frame.TermCount, out var row))
                AddIfBroken(step, row, Op.Same(round, Rounds - 1), hasAdded, hasComforts);
            code.Break(!hasAdded.Value);
            step.Flags.Raise(StatusFlags.Modified);
            _solver.SolveOrCompromise(code, feasible, countsComfort: frame.Guard is null);
            _solver.CopyAnswer(code, command.Cells);
        }

        step.Flags.Raise(StatusFlags.Infeasible, !feasible.Value);
    }

    /// <summary>
    /// The law's distance is |r − r*|, so all units are the same. A compromise also takes them for the size of an input
    /// that has no limits. A power of two changes no rounding.
    /// </summary>
    private static double[] UnitsOf(Spec spec)
    {
        var unlimited = PlantScales.InputUnits(spec).Where((_, j) => spec.Inputs[j].Limits is not { IsBounded: true });
        var (size, unit) = (unlimited.DefaultIfEmpty(1).Max(), 1.0);
        while (2 * unit <= size) unit *= 2;
        return [.. spec.Inputs.Select(_ => unit)];
    }

    private void AddIfBroken(StepValues step, Op row, Op addsAll, Cell hasAdded, Cell hasComforts)
    {
        var (code, inputs) = (step.Code, frame.Ports.Input);
        var need = code.Let("plainNeed", code[_rows.Needs, row].Value);
        code.Continue(Op.Same(need, -Op.Infinity));
        var value = code.Let("term", code[_rows.Values, row].Value);
        var authority = code.LetAll(inputs.Locals("authority"), _rows.Authorities.Select(array => code[array, row].Value));
        var constraint = law.Tighten(step, value, authority, need);
        var command = step.Command.Value;
        var shortfall = code.Let("shortfall", constraint.Need - Op.Dot(command.Select(constraint.SlopeAt), command));

        using (code.When(!(Op.Abs(shortfall) < Op.Infinity), "undefined"))
        {
            code.Remark("A term may have no slope at a point, as at the tip of a cone. That is let pass only where it need not rise.");
            using (code.Briefly(!(value > Delta / Alpha))) step.Flags.Watch([shortfall]);
            code.Continue();
        }

        code.Continue((shortfall <= 0) & !addsAll);
        _solver.AddRow(code, constraint.Need, constraint.Above, constraint.Below);
        using (code.When(!hasComforts.Value, "needs comforts"))
        {
            _rows.Comforts.Fill(code, frame.Seen);
            hasComforts.Value = Op.True;
        }

        _solver.SetComfort(code, _rows.Comforts.Of(code, row));
        code[_rows.Needs, row].Value = -Op.Infinity;
        hasAdded.Value = Op.True;
    }
}
