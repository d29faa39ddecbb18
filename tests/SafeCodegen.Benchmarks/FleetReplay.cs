using SafeCodegen.Runtime;

namespace SafeCodegen.Benchmarks;

/// <summary>Steps a fleet round and round a recording. Each controller is <c>stagger</c> rows behind the one before, and is reset at its first row.</summary>
internal sealed class FleetReplay
{
    /// <summary>Few enough for a turn to fit in a time slice.</summary>
    private const int FramesInTurn = 40;

    private readonly Recording _recording;
    private readonly int _size;
    private readonly int _stagger;
    private readonly Stepper _step;
    private readonly Action<int> _reset;
    private readonly (double[] States, double[] Wishes, int[] Starting)[] _frames;
    private readonly double[] _inputs;
    private readonly StepStatus[] _statuses;

    public FleetReplay(Type fleetType, Recording recording, int size, int stagger)
    {
        (_recording, _size, _stagger) = (recording, size, stagger);
        var fleet = Activator.CreateInstance(fleetType, size);
        _step = fleetType.GetMethod(recording.HoldsInputs ? "Filter" : "Step")!.CreateDelegate<Stepper>(fleet);
        _reset = fleetType.GetMethod("Reset", [typeof(int)])!.CreateDelegate<Action<int>>(fleet);
        (_inputs, _statuses) = (new double[size * recording.Wish(0).Length], new StepStatus[size]);
        _frames = [.. Enumerable.Range(0, recording.Count).Select(frame => (
            Interleave(recording.State(0).Length, (k, i) => recording.State(RowOf(k, frame))[i]),
            Interleave(recording.Wish(0).Length, (k, j) => recording.Wish(RowOf(k, frame))[j]),
            Enumerable.Range(0, size).Where(k => RowOf(k, frame) == 0).ToArray()))];

        double[] Interleave(int width, Func<int, int, double> value) => [.. Enumerable.Range(0, width * size).Select(index => value(index % size, index / size))];
    }

    private delegate void Stepper(ReadOnlySpan<double> states, ReadOnlySpan<double> wishes, Span<double> inputs, Span<StepStatus> statuses);

    /// <summary>A lap, in which every controller sees every row.</summary>
    public Entrant AsEntrant()
    {
        var turns = Enumerable.Range(0, _frames.Length).Chunk(FramesInTurn);
        return new([.. turns.Select(frames => (Action)(() => Array.ForEach(frames, Step)))], _frames.Length * _size);
    }

    /// <summary>One controller's inputs over a whole lap, in the recording's order.</summary>
    public double[] InputsOf(int controller)
    {
        for (var frame = 0; frame < _frames.Length; frame++) Step(frame);
        var width = _inputs.Length / _size;
        var inputs = new double[_recording.Inputs.Length];
        for (var frame = 0; frame < _frames.Length; frame++)
        {
            Step(frame);
            for (var j = 0; j < width; j++) inputs[(RowOf(controller, frame) * width) + j] = _inputs[(j * _size) + controller];
        }

        return inputs;
    }

    private int RowOf(int controller, int frame) => (frame + (controller * _stagger)) % _recording.Count;

    private void Step(int frame)
    {
        var (states, wishes, starting) = _frames[frame];
        foreach (var controller in starting) _reset(controller);
        _step(states, wishes, _inputs, _statuses);
    }
}
