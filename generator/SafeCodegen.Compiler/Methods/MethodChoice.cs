using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Which law a spec gets, how it treats several barriers, and whether the guard follows it.</summary>
/// <param name="KeepsPaperDefaults">One of the paper's methods was named, so its numbers must not change.</param>
public sealed record MethodChoice(
    ControlMethod Method, Combination Combine, bool IsGuarded, bool UsesSmid, bool KeepsPaperDefaults)
{
    /// <summary><see cref="ImpliedChoices.GuardIsOptional"/> applies.</summary>
    public bool GuardIsUnasked { get; init; }

    /// <summary>Whether the spec or the caller chose the method, and not the plant's form.</summary>
    internal bool IsNamed { get; init; }

    /// <summary>The plant's form chose one of the paper's methods.</summary>
    internal bool IsMatchedByDefault => !IsNamed && Method != ControlMethod.Cbf;

    /// <summary>The guard answers for sampling, limits and sensors, so the defaults need no caution of their own.</summary>
    internal bool LeansOnGuard => IsGuarded && !GuardIsUnasked && !KeepsPaperDefaults && Combine == Combination.Separate;

    /// <summary>Asks for the default chains as they are before <see cref="FittedChains"/>.</summary>
    internal bool KeepsPlainChains { get; init; }

    /// <summary>Only the guard lets a chain come as close as the brakes and the sensors allow.</summary>
    internal bool FitsChains => IsGuarded && !KeepsPaperDefaults && Combine == Combination.Separate && !KeepsPlainChains;

    /// <summary>Pieces would change the numbers of a law that is asked for as published.</summary>
    internal bool SplitsPieces => !KeepsPaperDefaults || Combine == Combination.Separate;

    /// <summary>All of the choice that the chains, and the searches on them, depend on.</summary>
    internal object ChainStyle => (Combine, KeepsPaperDefaults, FitsChains, MethodTable.Of(Method).IsFromPaper);

    /// <param name="forced">A method in place of the spec's, as a comparison tries. It counts as named.</param>
    /// <param name="smid">SMID on or off, in place of the spec's choice.</param>
    /// <param name="suitsPaper">Whether the paper's design accepts the plant.</param>
    internal static MethodChoice Of(Spec spec, ControlMethod? forced, bool? smid, Func<bool> suitsPaper)
    {
        var given = spec.Controller;
        var named = forced ?? given.Method?.Value;
        var asPublished = named is { } name && MethodTable.Of(name).IsFromPaper;

        // Only the guard allows for these, so a spec that declares them expects it.
        var needsGuard = spec.Plant.Disturbances.Count > 0 || spec.States.Any(state => state.Error?.Value > 0);
        var needsCbf = spec.UsesObserver || spec.HasSlewOrCoupledLimits || GuardKeys.OfSensedValues(spec).Any();
        var method = named ?? (!needsCbf && suitsPaper() ? ControlMethod.Ebsf : ControlMethod.Cbf);
        return new(
            method,
            given.Combine?.Value ?? (asPublished ? Combination.Softmin : Combination.Separate),
            given.Guard?.Value ?? (!asPublished || needsGuard),
            smid ?? given.Smid is not null,
            asPublished)
        {
            IsNamed = named is not null,
            GuardIsUnasked = named is null && method != ControlMethod.Cbf && given.Implied.GuardIsOptional,
        };
    }
}
