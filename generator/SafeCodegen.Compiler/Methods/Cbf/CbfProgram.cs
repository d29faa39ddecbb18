using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Methods.Scenarios;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>Builds the program of a <c>cbf</c> controller.</summary>
internal sealed class CbfProgram(ControllerDesign whole, CbfDesign design)
{
    private readonly CbfFrame _frame = new(whole, design);

    private Spec Spec => whole.Spec;

    private Ports Ports => _frame.Ports;

    private Module Module => _frame.Module;

    public MethodProgram Build()
    {
        var unknowns = Spec.Plant.Unknowns;
        var terms = new ScenarioTerms([.. unknowns.Select(unknown => unknown.Symbol)], [.. Spec.Inputs.Select(_ => Spec.Graph.One)], null, []);
        return new(BuildController(), terms);
    }

    private ControllerProgram BuildController()
    {
        var (unknowns, rows) = (Spec.Plant.Unknowns, RowsAt(_frame.AsSeen));
        var nominal = Module.State("NominalReference", Ports.Input, "The last nominal input.");
        var marginsAt = Spec.Backup is null ? null : AddMarginsAt();
        var observed = ObservedStepOf(rows, marginsAt);
        var theta = observed?.Observer.Theta ?? UnknownEstimates.WithinRanges(_frame, Spec, _frame.Theta);
        var ones = Module.State("Lambda", Ports.Input, "All 1: unknown gains are among θ.", Spec.Inputs.Select(_ => (Op)1));
        var tracking = new TrackingLaw(_frame);
        return new(Spec.Name, "cbf", Ports, Module)
        {
            SampleTime = Spec.SampleTime.Value,
            IsGuarded = whole.IsGuarded,
            Description = Describe(),
            Constants = [_frame.SampleTime, Spec.Backup is { } backup
                ? new("Horizon", backup.Horizon.Value, "The seconds for which a plan keeps every barrier.")
                : new(nameof(CbfFrame.Alpha), design.Alpha, "α: how fast a last link may fall towards 0.")],
            Advance = _frame.Calm.Before(observed?.AddAdvance(nominal) ?? Smoothed(AddAdvance(new(_frame, rows), nominal))),
            ReferenceFor = AtEstimate(tracking.AddForSetPoint()),
            Path = tracking.AddForPath() is { } path ? path with { ReferenceFor = AtEstimate(path.ReferenceFor) } : null,
            MarginsAt = marginsAt ?? AddMarginsAt(),
            SoftMargin = new LeastLinkRoutine(_frame)
                .Add(_frame.Smoother is null && !_frame.Calm.Exist ? rows : RowsAt(_frame.AtEstimates)),
            SignCeiling = 0,
            Guard = observed?.GuardMembers ?? _frame.Guard?.AddMembers(),
            Observer = observed?.AddMembers(),
            Reset = Resetting.AddTo(Module),
            Restart = new([.. unknowns.Select(unknown => ControllerFrame.BoundsOf(unknown.Range))], [.. Spec.Inputs.Select(_ => new Bounds(1, 1))], null, []),
            Readouts = new(theta, new(ones, ones, ones), _frame.LastState, _frame.LastState, _frame.LastInput, 0, 0)
            {
                Others =
                [
                    new("NominalReference", "The nominal input of the last step.", nominal),
                    .. observed?.Readouts ?? (_frame.Guard is { } guard ? [guard.Contradictions] : []),
                ],
            },
        };

        Procedure AtEstimate(Procedure procedure) => observed?.AtEstimate(procedure) ?? procedure;
    }

    private Procedure AddMarginsAt() => new MarginsRoutine(_frame).Add(whole.StepChains);

    /// <summary>Null for a spec that has no observer.</summary>
    private ObservedStep? ObservedStepOf(List<CbfRow> rows, Procedure? marginsAt) =>
        !Spec.UsesObserver ? null
        : _frame.Guard is SetGuard guard ? new ObservedChainStep(_frame, guard, new(_frame, rows), new(ExpectedRates, _frame.EstimateOf))
        : new BackupStep(_frame, new(_frame, whole.Guard!.Sets!, _frame.Chains, _frame.Theta, _frame.LastInput), marginsAt!);

    private List<CbfRow> RowsAt(Func<Table?, Lowering> pointFor) =>
        [.. _frame.Chains.Select(chain => new CbfRow(_frame, chain, pointFor))];

    private Procedure Smoothed(Procedure advance) => _frame.Smoother?.Around(advance, ExpectedRates) ?? advance;

    private Procedure AddAdvance(CbfConstraints constraints, Variable lastNominal)
    {
        var (filter, code) = (KalmanFilter.For(_frame), Module.Begin("Advance", Ports.AdvanceParameters));
        var flags = new StepFlags(code, Ports);
        _frame.NameValues(code);
        var nominal = code.LetAll(Ports.Input.Locals("nominal"), Ports.Nominal.Values);
        flags.Watch([.. _frame.X, .. nominal]);
        var input = constraints.Solve(code, flags, nominal);

        code.Remark("Keep the step only if every number in it was finite. Otherwise repeat the last input, and learn nothing.");
        using (code.When(flags.AllFinite(input), "finite"))
        {
            flags.Raise(StatusFlags.Modified, !Op.All(input.Zip(nominal, Op.Same)));
            if (Spec.HasInputLimits) flags.Raise(StatusFlags.Saturated, InputLimits.AnyIsReached(Spec, input));
            if (_frame.Guard is { } guard)
                input = guard.Apply(code, flags, input, new(ExpectedRates, _frame.EstimateOf), _frame.Solver, StatusFlags.OutsideSafeSet);

            var crossing = _frame.Guard is null ? CheckOfCrossings() : null;
            var change = crossing is null ? [] : code.LetAll(Ports.State.Locals("change"), RatesUnder(input).Select(rate => StepConstants.SampleTime * rate));
            code.Remark("For the next step.");
            filter?.Update(code);
            code.Cells(_frame.LastState).Assign(_frame.X);
            code.Cells(_frame.LastInput).Assign(input);
            code.Cells(lastNominal).Assign(nominal);
            crossing?.Apply(code, flags, change);
        }

        using (code.Otherwise("refused"))
        {
            flags.Refuse();
            filter?.Skip(code);
            _frame.Guard?.Skip(code);
        }

        code.Remark("The new input, or else the last one.");
        code.Cells(Ports.InputOut).Assign(code.Cells(_frame.LastInput).Values());
        code.Return(flags.Status.Value);
        return code.Finish("One step: the input nearest to the nominal one that keeps every barrier.", Hints.Leads);
    }

    /// <summary>Null where the rows leave nothing to check.</summary>
    private CrossingCheck? CheckOfCrossings()
    {
        var open = _frame.Chains.Where(chain => !RowCover.Covers(Spec, chain, design.Alpha)).ToList();
        return open.Count == 0 ? null : new(_frame, Spec, open);
    }

    private Procedure ExpectedRates => field ??= MethodModel.AddExpectedRates(_frame, (code, input) =>
    {
        _frame.NameValues(code);
        return RatesUnder(input);
    });

    private IEnumerable<Op> RatesUnder(Op[] input) =>
        Spec.Plant.Drift.Select((drift, i) => _frame.AtEstimates().Of(drift) + _frame.AtEstimates().Dot(Spec.Plant.InputMatrix[i], input));

    private Description Describe() => new(
        [
            $"Keeps the plant `{Spec.Name}` safe by {design.Title}.",
            .. whole.Guard is null ? Array.Empty<string>() : [Spec.Backup is null ? GuardStep.Summary : BackupGuard.Summary],
            $"Step it every {NumberText.Rounded(Spec.SampleTime.Value)} s, from one thread.",
        ],
        [
            Spec.Backup is { } backup
                ? ("The backup law.", [.. Spec.Inputs.Zip(backup.Law, (input, law) => $"{input.Name} = {law}")])
                : ("Barrier chains. Each one's last link gives a row.", [.. _frame.Chains.SelectMany(chain =>
                chain.Links.Select((link, i) => $"{chain.Name}: h{NumberText.Of(i + 1)} = {link}"))]),
            ("Tracking, by input-output linearisation.", [.. design.Tracking.Outputs.Select((output, i) =>
                $"{output.Name}: {NumberText.Of(output.RelativeDegree)} poles at -{NumberText.Rounded(design.Loops[i].Bandwidth)}".Replace("1 poles", "1 pole"))]),
            ($"What is learned, by {(Spec.UsesObserver ? "the observer" : "an extended Kalman filter")}.", [.. Spec.Plant.Unknowns.Where(unknown => unknown.Range.Width > 0)
                .Select(unknown => $"{unknown.Name} in {unknown.Range.Describe()}, from {NumberText.Rounded(unknown.Guess)}")]),
        ]);
}
