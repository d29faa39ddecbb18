namespace SafeCodegen.Runtime;

/// <summary>A controller whose spec has a <c>backup</c>: a way out that it proves over a horizon.</summary>
public interface IBackupController : IObservingController
{
    /// <summary>The seconds that the last proved plan still covers.</summary>
    double Reserve { get; }
}
