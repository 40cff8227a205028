using GenoPheno.Grains.Scheduling;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Grains.Sweeps;

/// <summary>
/// A sweep's life, by its name: running, then at rest, then reported, then closed once its tracking is done too. Its plan lies in the
/// workspace. Every call is safe to repeat.
/// </summary>
[Alias("sweep")]
public interface ISweepGrain : IGrainWithStringKey
{
    /// <summary>Starts or resumes the sweep from its current plan.</summary>
    /// <param name="retry">Whether its failed experiments run again too.</param>
    [Alias("submit"), ResponseTimeout("00:10:00")]
    Task Submit(bool retry);

    /// <param name="status">Cancelled or interrupted. A sweep that is over stays as it is.</param>
    [Alias("halt")]
    Task Halt(SweepStatus status);

    [Alias("read")]
    Task<SweepSnapshot> Read();

    /// <summary>Makes or keeps a silo the sweep's steward, which writes its report and ships it to MLflow.</summary>
    /// <returns>Null while another silo is.</returns>
    [Alias("tend")]
    Task<SweepSnapshot?> Tend(string silo, StewardNotes? notes);
}

/// <param name="Revision">Rises whenever the sweep is submitted or halted.</param>
/// <param name="Progress">Null once the sweep is closed.</param>
[GenerateSerializer, Immutable, Alias("sweep-snapshot")]
public sealed record SweepSnapshot(
    [property: Id(0)] SweepStatus Status,
    [property: Id(1)] int Revision,
    [property: Id(2)] SweepProgress? Progress,
    [property: Id(3)] StewardNotes Notes
)
{
    /// <summary>Nothing runs on its behalf any more.</summary>
    public bool IsAtRest => Status != SweepStatus.Running && (Progress?.IsIdle ?? true);
}

/// <summary>What a steward has done for one revision of a sweep.</summary>
[GenerateSerializer, Immutable, Alias("steward-notes")]
public sealed record StewardNotes([property: Id(0)] int Revision)
{
    [Id(1)]
    public bool IsReported { get; init; }

    /// <summary>Why the report could not be written.</summary>
    [Id(2)]
    public string? ReportError { get; init; }

    /// <summary>Nothing is left to do, and the sweep can be closed.</summary>
    [Id(3)]
    public bool IsDone { get; init; }

    [Id(4)]
    public string? ReportWarning { get; init; }

    /// <summary>Null for a sweep that is not tracked.</summary>
    [Id(5)]
    public TrackingStatus? Tracking { get; init; }

    /// <summary>What the report shows.</summary>
    [Id(6)]
    internal SentTally? Reported { get; init; }
}

/// <param name="Link">Null until the server has answered.</param>
/// <param name="Problem">Why the last pass failed, if it did.</param>
/// <param name="NeedsUser">Whether the problem will stay until someone acts.</param>
/// <param name="Unsent">The experiments whose runs are behind; counted only once the sweep is at rest.</param>
[GenerateSerializer, Immutable, Alias("tracking-status")]
public sealed record TrackingStatus(
    [property: Id(0)] string Server,
    [property: Id(1)] string? Link = null,
    [property: Id(2)] string? Notice = null,
    [property: Id(3)] string? Problem = null,
    [property: Id(4)] bool NeedsUser = false,
    [property: Id(5)] int Unsent = 0
);
