namespace SafeCodegen.Simulation;

/// <summary>Each source of chance in a run has a stream of its own, so that turning one on changes no other.</summary>
internal enum RandomStream
{
    Noise,
    SensorErrors,
    HostileInput,
    Disturbances,
    Delays,
    SampleLengths,
    UnknownDrift,
    ValueDrift,
    ValueErrors,
}
