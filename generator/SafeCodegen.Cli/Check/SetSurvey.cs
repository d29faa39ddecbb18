using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Advice;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Check;

/// <summary>
/// Examines a guard that works on sets, by running its compiled test of a start from across the ranges. With a backup
/// that test is a whole rollout, and is compared with what the law does on a true plant.
/// </summary>
internal sealed class SetSurvey
{
    private const int MostStates = 2000, FewestStates = 50;

    /// <summary>Pieces of time, times the square of the number of states.</summary>
    private const double Work = 1_000_000;

    /// <summary>
    /// How many states are compared with a true plant, and from how many the uncertainties are weighed.
    /// </summary>
    private const int Compared = 60, Weighed = 3;

    /// <summary>
    /// Of the states from which the law is safe: the most that may burst, and that may lack a proof at all.
    /// </summary>
    private const double MostBurst = 0.1, MostUnproved = 0.5;

    private const double FewStarts = 0.01;

    /// <summary>
    /// With many states, neighbours in the sequence of points lie on a line, so only every so many is taken.
    /// </summary>
    private const int Stride = 97;

    private readonly ControllerDesign _design;
    private readonly ISafeController _controller;
    private readonly LawAdvice? _law;

    private SetSurvey(CompileResult result)
    {
        (_design, _controller) = (result.Design!, CompiledSpec.Load(result).CreateController());
        _law = Spec is { Backup: not null, Robot: null } ? new(_design.Guard!.Sets!) : null;
    }

    private Spec Spec => _design.Spec;

    /// <summary>The design, with what was found if its guard works on sets.</summary>
    public static ControllerDesign Complete(CompileResult result) =>
        result.Design!.Guard?.Sets is null ? result.Design : new SetSurvey(result).Run();

    private static string Percent(double share) => $"{Short(Math.Round(100 * share, 1))}%";

    private ControllerDesign Run()
    {
        var tried = States().Select(state => (State: state, IsProvable: _controller.IsInsideSafeSet(state))).ToList();
        var share = (double)tried.Count(each => each.IsProvable) / tried.Count;
        List<Condition> found = [Starts(share, tried.ConvertAll(each => each.State))];
        if (_law is not null) found.AddRange([.. _law.Conditions(), .. Tightness(_law, tried)]);
        if (Spec is { Backup: null, Robot: null }) found.Add(SetAdvice.ForAllTime(_design));
        if (Start() is { } start) found.Add(start);

        // How far the plant stays off depends on what the observer has learned, which only a run shows.
        var margins = Chain.OnePerMargin(_design.Chains)
            .Select(chain => KeyValuePair.Create(chain.Margin.Name, (double?)null));
        return _design with
        {
            Room = new([.. margins], share),
            Conditions = [.. _design.Conditions.Where(old => !found.Exists(each => each.Key == old.Key)), .. found],
        };
    }

    /// <summary>Evenly spread, by the additive recurrence of the generalised golden ratio.</summary>
    private IEnumerable<double[]> States()
    {
        var pieces = Spec.Backup is { } backup
            ? backup.Horizon.Value
                / Math.Min(backup.SamplesPerUpdate * Spec.SampleTime.Value, _design.Guard!.Sets!.LongestPiece)
            : 1 + (Spec.Timing.Delay.High / Spec.SampleTime.Value);
        var rows = Spec.Barriers.Sum(barrier => barrier.Table?.Rows.RowCount ?? 1);
        var count = (int)Math.Clamp(Work / (pieces * ((Spec.States.Count * Spec.States.Count) + rows)), FewestStates,
            MostStates);
        var ratio = Enumerable.Range(0, 50)
            .Aggregate(2.0, (guess, _) => Math.Pow(1 + guess, 1.0 / (Spec.States.Count + 1)));
        return Enumerable.Range(0, count).Select(k => Spec.States
            .Select((state, i) =>
                state.Range.Low + (state.Range.Width * ((0.5 + (k / Math.Pow(ratio, i + 1) * Stride)) % 1))).ToArray());
    }

    private Condition Starts(double share, List<double[]> states)
    {
        var holds = share >= FewStarts;
        var crossed = holds ? null : states.Where(IsWithinMargins).Take(Compared)
            .Select(state => _law?.CrossedFrom(state))
            .CountBy(name => name ?? "").OrderByDescending(count => count.Value).FirstOrDefault().Key;
        var advice = !string.IsNullOrEmpty(crossed)
            ? $"From most states, the law itself lets the plant cross '{crossed}'. Check its signs and its gains."
            : Spec is { Backup: null, Robot: null }
                ? "Narrow the 'initial' ranges of what is not measured, "
                    + "or raise the alphas if the limits can brake for that. "
                    + SetAdvice.SuggestBackup(Spec)
                : "That is usual where the ranges are far wider than the barriers. Otherwise narrow what is uncertain.";
        return new("room", "there is room to start", holds ? Verdict.Holds : Verdict.Note, Basis.Searched,
            $"{Percent(share)} of the {Whole(states.Count)} states tried in the ranges are a provable start.",
                holds ? null : advice)
        {
            NeedsAttention = share == 0,
        };
    }

    private bool IsWithinMargins(double[] state)
    {
        var margins = new double[_controller.Info.Margins.Count];
        _controller.MarginsAt(state, margins);
        return margins.All(margin => margin >= 0);
    }

    private IEnumerable<Condition> Tightness(LawAdvice law, List<(double[] State, bool IsProvable)> tried)
    {
        var safe = tried.Where(each => law.CrossedFrom(each.State) is null).Take(Compared).ToList();
        if (safe.Count == 0) yield break;

        var unproved = safe.Where(each => !each.IsProvable).Select(each => (each.State, Block: Block(each.State)))
            .ToList();
        var burst = unproved.FindAll(each => each.Block.Margin == _controller.Info.Margins.Count);
        var holds = burst.Count <= MostBurst * safe.Count && unproved.Count <= MostUnproved * safe.Count;
        var finding = $"Of {Whole(safe.Count)} states from which the law keeps a true plant safe, "
            + $"{Whole(safe.Count - unproved.Count)} are proved at a first step."
            + (burst.Count == 0 ? "" : $" At {Whole(burst.Count)} the sets burst.");
        var worst = holds ? null : law.LargestUncertainty(
            [.. (burst.Count > 0 ? burst : unproved).Take(Weighed).Select(each => each.State)]);
        var advice = (worst is null ? "" : $"What spreads the plant's motion most is {worst}: narrow it. ")
            + "Sets also loosen where they straddle a limit or a clamp of the law: "
            + "try a gentler law, or a shorter horizon.";
        yield return new("sets", "the sets stay tight", holds ? Verdict.Holds : Verdict.Note, Basis.Searched, finding,
            holds ? null : advice)
        {
            NeedsAttention = true,
        };
    }

    /// <summary>Why a first step at this state makes no plan, and how far ahead.</summary>
    private (int Margin, double After) Block(double[] state)
    {
        double[] input = [.. Spec.Inputs.Select(each => each.Initial)];
        _controller.Filter(state, input, new double[input.Length]);
        var block = ((int)Readout("BlockedBy"), (double)Readout("BlockedAfter"));
        _controller.Reset();
        return block;

        object Readout(string name) => _controller.GetType().GetProperty(name)!.GetValue(_controller)!;
    }

    /// <summary>Null where the scenario moves a table's rows, as only a run sets those.</summary>
    private Condition? Start()
    {
        if (Spec.Scenario is not { Tables.Count: 0 } scenario) return null;
        double[] state = [.. scenario.Start.Value];
        _controller.SetParameters(SetAdvice.ParametersAtStart(scenario));
        var isProvable = _controller.IsInsideSafeSet(state);
        _design.Guard!.StartIsProvable = isProvable;
        var isKnownToFail = _design.Conditions.Any(each => each is { Key: "start", Verdict: Verdict.Fails });
        if (isProvable || isKnownToFail) return null;

        var (margin, after) = Spec.Backup is null ? (-1, 0) : Block(state);
        var margins = _controller.Info.Margins;
        var cause = margin < 0 ? "a link may be negative when the first input arrives"
            : margin < margins.Count ? $"no plan keeps '{margins[margin]}' {Short(after)} s ahead"
            : margin == margins.Count ? $"the sets burst {Short(after)} s ahead"
            : "no input keeps all barriers at once";
        return new("start", "the start is safe", Verdict.Fails, Basis.Computed,
            $"The first step will be Unproved: {cause}.",
            "Start further inside or more slowly, or narrow what is uncertain.");
    }
}
