namespace SafeCodegen.Compiler.Ir;

/// <summary>One controller in each lane. The lanes share the run-time parameters and the tables.</summary>
internal sealed class FleetLanes : Lanes
{
    /// <summary>The first parameter of a routine whose effects must be kept to the lanes that called it.</summary>
    private static readonly Variable CallingLanes = Variable.Parameter("lanes", Scalar.Truth) with { InLanes = true };

    private readonly Func<Procedure, Procedure?> _convertCallee;
    private readonly ISet<Variable> _unread;
    private readonly Op? _entryMask;

    private FleetLanes(Procedure source, Op? mask, Func<Procedure, Procedure?> convertCallee, ISet<Variable> unread)
        : base(source, mask) => (_convertCallee, _unread, _entryMask) = (convertCallee, unread, mask);

    /// <summary>Null where a step does something that has no form in lanes.</summary>
    public static FleetProgram? Apply(ControllerProgram program)
    {
        var unread = UnreadState.Of(program);
        Procedure[] entries = [program.Advance, program.ReferenceFor, program.Reset];
        var converted = new Dictionary<Procedure, Procedure?>();
        if (!entries.All(entry => Convert(entry) is not null)) return null;

        var changed = converted.Values.SelectMany(procedure => procedure!.Changes).ToList();
        var variables = program.Module.Variables.Where(variable => variable.Storage == Storage.Constant || changed.Contains(variable));
        return new(
            converted[program.Advance]!, converted[program.ReferenceFor]!,
            [.. program.Module.Procedures.Where(converted.ContainsKey).Select(procedure => converted[procedure]!)],
            [.. variables.Select(InLanes)]);

        Procedure? Convert(Procedure source)
        {
            if (converted.TryGetValue(source, out var known)) return known;
            var isMasked = !entries.Contains(source) && HasEffects(source);
            return converted[source] = new FleetLanes(source, isMasked ? CallingLanes.Value : null, Convert, unread).Run();
        }
    }

    protected override Variable Widen(Variable variable) => InLanes(variable);

    protected override void Convert(Statement statement)
    {
        var isUnread = statement is Assignment or Fill && statement.Changes.All(place => _unread.Contains(place.Variable));
        if (!isUnread) base.Convert(statement);
    }

    protected override void Convert(Invocation call)
    {
        var callee = call.Callee switch
        {
            Procedure procedure => _convertCallee(procedure),
            LibraryMethod { Owner: { Class: Library.BreakpointSolver } solver } method =>
                solver.Method(method.Name, method.Result, [CallingLanes, .. method.Parameters.Select(InLanes)]),
            _ => (Callee?)null,
        };
        IsPossible &= callee is not null;
        if (callee is null) return;

        var arguments = call.Arguments.Zip(call.Callee.Parameters, Pass).ToList();
        if (callee.Parameters.Contains(CallingLanes)) arguments.Insert(0, Mask ?? Op.True.Widen());
        Add(call with { Callee = callee, Arguments = arguments, Result = call.Result is null ? null : Declare(call.Result) });
    }

    protected override void Convert(Return exit)
    {
        IsPossible &= Equals(Mask, _entryMask) && Source.Result?.Scalar != Scalar.Index;
        Add(exit.Result switch
        {
            { Value: { } value } => new Return(Rewriter.Of(value).Widen()),
            { Variable: { } variable } => new Return(InLanes(variable)),
            _ => exit,
        });
    }

    private static Variable InLanes(Variable variable) => variable with
    {
        InLanes = variable.Storage is Storage.Local or Storage.Parameter or Storage.State or Storage.Scratch
            && variable.Type.Scalar != Scalar.Index && !variable.IsUniform,
    };

    private static bool HasEffects(Procedure procedure) =>
        procedure.Parameters.Any(parameter => parameter.Passing == Passing.Ref)
        || procedure.Changes.Any(variable => variable.Storage == Storage.State)
        || procedure.Statements.OfType<Invocation>().Any(call => call.Callee is not Procedure callee || HasEffects(callee));

    private Argument Pass(Argument argument, Variable parameter)
    {
        if (argument.Value is { } value) return Suit(InLanes(parameter), Rewriter.Of(value));
        var variable = argument.Variable!;
        if (parameter.Passing == Passing.Out && variable.Storage == Storage.Local && !IsDeclared(variable)) Declare(variable);

        // An out parameter is set in every lane.
        IsPossible &= parameter.Passing != Passing.Out || !NeedsMask(variable);
        IsPossible &= InLanes(variable).InLanes || variable.Equals(Library.Nothing);
        return InLanes(variable);
    }

    private Procedure? Run()
    {
        foreach (var parameter in Source.Parameters.Where(parameter => parameter.Passing == Passing.Out)) Declare(parameter);
        var body = Convert(Source.Body);
        var parameters = Source.Parameters.Select(InLanes).ToList();
        if (_entryMask is not null) parameters.Insert(0, CallingLanes);

        // A block of controllers holds no arrays, and no counts.
        IsPossible &= !Source.Changes.Any(changed => changed.Storage == Storage.State && (changed.Type.IsArray || !InLanes(changed).InLanes));
        return !IsPossible ? null : new(Source.Name, parameters, Source.Result, body)
        {
            Summary = Source.Summary,
            ValueNames = Rewriter.Names,
            Hints = Source.Hints & ~Hints.RowsInLanes,
            ResultInLanes = true,
        };
    }
}
