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

    /// <summary>Null where a step does something that has no form in lanes. Its reset takes the lanes to reset.</summary>
    public static FleetProgram? Apply(ControllerProgram program)
    {
        var (scalar, unread) = (FleetProgram.Of(program), UnreadState.Of(program));
        var structured = scalar.Procedures.ToDictionary(procedure => procedure, JumpRemoval.Apply);
        if (structured.ContainsValue(null)) return null;

        var branches = structured.Values.SelectMany(procedure => procedure!.Statements).OfType<Branch>();
        var calledBySome = new HashSet<Procedure>(
            branches.SelectMany(branch => Statement.Flatten(branch.Inner)).OfType<Invocation>().Select(call => call.Callee)
                .OfType<Procedure>().Append(program.Reset).Distinct().SelectMany(procedure => procedure.WithCallees()));
        var converted = new Dictionary<Procedure, Procedure?>();
        if (scalar.Procedures.Any(procedure => Convert(procedure) is null)) return null;

        var variables = scalar.Variables.Where(variable => !unread.Contains(variable));
        return new(
            converted[scalar.Advance]!, converted[scalar.ReferenceFor]!,
            [.. scalar.Procedures.Select(procedure => converted[procedure]!)], [.. variables.Select(InLanes)]);

        Procedure? Convert(Procedure source)
        {
            if (converted.TryGetValue(source, out var known)) return known;
            var mask = calledBySome.Contains(source) && HasEffects(source) ? CallingLanes.Value : null;
            return converted[source] = new FleetLanes(structured[source]!, mask, Convert, unread).Run();
        }
    }

    protected override Variable Widen(Variable variable) => InLanes(variable);

    protected override void Convert(Statement statement)
    {
        if (statement is Assignment or Fill && statement.Changes.All(place => _unread.Contains(place.Variable))) return;
        IsPossible &= statement is not View view || InLanes(view.Array).InLanes;
        base.Convert(statement);
        if (statement is Declaration { Initial: null, Local: var local }) ClearIfSetInParts(local);
    }

    protected override void Convert(Invocation call)
    {
        var callee = call.Callee switch
        {
            Procedure procedure => _convertCallee(procedure),
            LibraryMethod { Owner: { } solver } method when Library.InLanes(solver) is not null => solver.Method(
                method.Name, method.Result, [.. Library.TakesLanes(method) ? [CallingLanes] : Array.Empty<Variable>(), .. method.Parameters.Select(InLanes)]),
            _ => (Callee?)null,
        };
        IsPossible &= callee is not null;
        if (callee is null) return;

        var copies = new List<(Variable From, Variable To)>();
        var arguments = call.Arguments.Zip(call.Callee.Parameters, (argument, parameter) => Pass(argument, parameter, call, copies)).ToList();
        if (callee.Parameters.Contains(CallingLanes)) arguments.Insert(0, Mask ?? Op.True.Widen());
        Add(call with { Callee = callee, Arguments = arguments, Result = call.Result is null ? null : Declare(call.Result) });
        foreach (var (from, to) in copies)
        {
            Op[] values = [.. from.Places.Select(place => Op.Read(place, call.Time))];
            base.Convert(new Fill(to, values) { Time = call.Time });
        }
    }

    protected override void Convert(Return exit)
    {
        IsPossible &= Source.Result?.Scalar != Scalar.Index;
        Add(exit.Result switch
        {
            { Value: { } value } => new Return(Rewriter.Of(value).Widen()),
            { Variable: { } variable } => new Return(InLanes(variable)),
            _ => exit,
        });
    }

    /// <summary>An index is the same in every lane, unless it is a count that each controller keeps.</summary>
    private static Variable InLanes(Variable variable) => variable with
    {
        InLanes = variable.Storage == Storage.State || (variable.Storage is Storage.Local or Storage.Parameter or Storage.Scratch
            && variable.Type.Scalar != Scalar.Index && !variable.IsUniform),
    };

    private static bool HasEffects(Procedure procedure) =>
        procedure.Parameters.Any(parameter => parameter.Passing == Passing.Ref)
        || procedure.Changes.Count > 0
        || procedure.Statements.OfType<Invocation>().Any(call => call.Callee is not Procedure callee || HasEffects(callee));

    /// <param name="copies">Gains each out argument that gets a stand-in, since a callee sets that in every lane.</param>
    private Argument Pass(Argument argument, Variable parameter, Invocation call, List<(Variable, Variable)> copies)
    {
        if (argument.Value is { } value) return Suit(InLanes(parameter), Rewriter.Of(value));
        var variable = argument.Variable!;
        IsPossible &= InLanes(variable).InLanes || variable.Equals(Library.Nothing);
        if (parameter.Passing != Passing.Out) return InLanes(variable);
        if (variable.Storage == Storage.Local && !IsDeclared(variable)) return Declare(variable);
        if (!NeedsMask(variable)) return InLanes(variable);

        IsPossible &= !variable.Type.IsArray;
        var standIn = new Variable("new " + variable.Name, variable.Type, Storage.Local) { Serial = -call.Time };
        copies.Add((standIn, variable));
        return Declare(standIn);
    }

    /// <summary>An assignment under a mask reads the other lanes, so they need some value.</summary>
    private void ClearIfSetInParts(Variable variable)
    {
        var unset = variable.Places.ToList();
        var block = Source.Statements.SelectMany(BlocksOf).Prepend(Source.Body).FirstOrDefault(statements =>
            statements.Any(statement => statement is Declaration declaration && declaration.Local.Equals(variable))) ?? Source.Body;
        foreach (var statement in block)
        {
            if (Statement.Flatten(statement.Inner).SelectMany(inner => inner.Changes).Any(place => place.Variable.Equals(variable))) break;
            unset.RemoveAll(place => statement.Changes.Any(changed => changed == place || changed == new Place(variable)));
        }

        if (unset.Count > 0 && !variable.Type.IsArray) Add(new Fill(InLanes(variable), []));

        static IReadOnlyList<Statement>[] BlocksOf(Statement statement) =>
            statement is Branch branch ? [branch.Body, branch.Otherwise] : statement is Loop loop ? [loop.Body] : [];
    }

    private Procedure? Run()
    {
        var results = Source.Parameters.Where(parameter => parameter.Passing == Passing.Out).ToList();
        foreach (var result in results) Declare(result);
        var body = Convert(Source.Body, before: () => results.ForEach(ClearIfSetInParts));
        var parameters = Source.Parameters.Select(InLanes).ToList();
        if (_entryMask is not null) parameters.Insert(0, CallingLanes);
        return !IsPossible ? null : new(Source.Name, parameters, Source.Result, body)
        {
            Summary = Source.Summary,
            ValueNames = Rewriter.Names,
            Hints = Source.Hints & ~Hints.RowsInLanes,
            ResultInLanes = true,
        };
    }
}
