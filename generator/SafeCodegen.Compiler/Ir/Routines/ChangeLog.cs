namespace SafeCodegen.Compiler.Ir;

/// <summary>When each place was last changed.</summary>
internal sealed class ChangeLog
{
    private readonly Dictionary<Place, int> _times = [];

    public void Record(IEnumerable<Place> places, int time)
    {
        foreach (var place in places) _times[place] = time;
    }

    /// <summary>0 where it never was.</summary>
    public int LastOf(Place place) => Math.Max(TimeOf(place), TimeOf(new(place.Variable)));

    private int TimeOf(Place place) => _times.TryGetValue(place, out var time) ? time : 0;
}
