using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>A stretch of time over which a set moves in one go.</summary>
/// <param name="IsUncertain">Its true length is anything from 0 to <paramref name="Length"/>.</param>
/// <param name="Newest">The first slot of the queue whose input may be acting. Slot 0 holds the latest.</param>
/// <param name="Oldest">The last such slot.</param>
internal sealed record Piece(double Length, bool IsUncertain, int Newest, int Oldest);

/// <summary>Pieces that follow each other in a <see cref="Schedule"/>.</summary>
internal readonly record struct PieceRun(int Start, int Count);

/// <summary>
/// Cuts time wherever an input can arrive, and into pieces that are short enough for the plant's fastest mode. Inputs
/// arrive in order, between the delay's ends after their tick's measurement.
/// </summary>
internal sealed class Schedule(Spec spec, double longestPiece)
{
    /// <summary>As a share of a sample. Moments that are closer than this differ only by rounding, and are one.</summary>
    private const double SameMoment = 1e-13;

    private readonly List<Piece> _pieces = [];

    public IReadOnlyList<Piece> Pieces => _pieces;

    /// <summary>The inputs that a queue has to hold.</summary>
    public int SlotCount => _pieces.Max(piece => piece.Oldest) + 1;

    /// <summary>The most by which a piece's length can be off, for the moments that were taken as one.</summary>
    public double TimeError => spec.Timing.IsIdeal ? 0 : 4 * Tolerance;

    private ValueRange Delay => spec.Timing.Delay;

    private double Shortest => spec.SampleTime.Value - spec.Timing.Jitter;

    private double Longest => spec.SampleTime.Value + spec.Timing.Jitter;

    private double Tolerance => SameMoment * spec.SampleTime.Value;

    /// <summary>From the tick of the input in slot 0 to a later one.</summary>
    /// <param name="ageOf">For each slot, how many ticks earlier than that its input was returned.</param>
    public PieceRun Add(int ticks, Func<int, int> ageOf)
    {
        var (arrivals, sure, possible) = (Arrivals(ageOf), ticks * Shortest, ticks * Longest);
        return Add([.. Cut(arrivals, 0, sure, isUncertain: false), .. Cut(arrivals, sure, possible, isUncertain: true)]);
    }

    /// <summary>From the tick of the input in slot 0 to any moment at which it can arrive. It has at least one piece.</summary>
    public PieceRun AddWait()
    {
        if (Delay.High <= Tolerance) return Add([new(0, false, 0, 0)]);
        var arrivals = Arrivals(slot => slot);
        Piece[] pieces = [.. Cut(arrivals, 0, Delay.Low, isUncertain: false), .. Cut(arrivals, Delay.Low, Delay.High, isUncertain: true)];
        return Add([.. pieces.Select(piece => piece with { Newest = Math.Max(1, piece.Newest) })]);
    }

    /// <summary>From the arrival of the input in slot 0, for as long as it can act.</summary>
    public PieceRun AddHold() => Add([.. Split(new(spec.LongestHold, false, 0, 0))]);

    private PieceRun Add(List<Piece> pieces)
    {
        var known = Enumerable.Range(0, _pieces.Count).Where(start => _pieces.Skip(start).Take(pieces.Count).SequenceEqual(pieces));
        var run = new PieceRun(known.DefaultIfEmpty(_pieces.Count).First(), pieces.Count);
        if (run.Start == _pieces.Count) _pieces.AddRange(pieces);
        return run;
    }

    /// <summary>When each slot's input can arrive, as far as the first that surely has.</summary>
    private List<ValueRange> Arrivals(Func<int, int> ageOf)
    {
        List<ValueRange> arrivals = [];
        do
        {
            var age = ageOf(arrivals.Count);
            arrivals.Add(new(Delay.Low - (age * Longest), Delay.High - (age * Shortest)));
        }
        while (arrivals[arrivals.Count - 1].High > Tolerance);
        return arrivals;
    }

    private IEnumerable<Piece> Cut(List<ValueRange> arrivals, double from, double to, bool isUncertain)
    {
        var moments = arrivals.SelectMany(window => new[] { window.Low, window.High }).Where(moment => moment < to - Tolerance);
        foreach (var end in moments.OrderBy(moment => moment).Append(to))
        {
            if (end <= from + Tolerance) continue;
            var middle = (from + end) / 2;
            var newest = arrivals.FindIndex(window => window.Low < middle);
            var oldest = arrivals.FindIndex(window => window.High < middle);
            foreach (var piece in Split(new(end - from, isUncertain, newest, oldest < 0 ? arrivals.Count - 1 : oldest))) yield return piece;
            from = end;
        }
    }

    private IEnumerable<Piece> Split(Piece whole)
    {
        var count = Math.Max(1, (int)Math.Ceiling((whole.Length / longestPiece) - 1e-6));
        return Enumerable.Repeat(whole with { Length = whole.Length / count }, count);
    }
}
