namespace GenoPheno.Sweeps.Planning;

/// <summary>What a sweep says of itself in MLflow. None of it enters an experiment's id.</summary>
internal sealed record Labels
{
    public string? Description { get; init; }

    public IReadOnlyDictionary<string, string> Tags { get; init; } = new Dictionary<string, string>();

    /// <summary>Who submitted it.</summary>
    public string? User { get; init; }

    /// <summary>The sweep file, as the submitter's machine names it.</summary>
    public string? Source { get; init; }

    /// <summary>What was checked out in the git repository that holds the sweep file.</summary>
    public string? Commit { get; init; }
}
