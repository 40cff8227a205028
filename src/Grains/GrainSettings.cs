namespace GenoPheno.Grains;

public sealed record GrainSettings
{
    /// <summary>
    /// The one silo lives and dies with a <c>run</c>. Whatever an earlier one left running is known to be dead, and sweeps that
    /// it left open wait until they are asked for.
    /// </summary>
    public bool IsEmbedded { get; init; }

    /// <summary>Where sweep files that are submitted to a cluster may read data from.</summary>
    public string[] DataFolders { get; init; } = [];

    /// <summary>How long a slot or a steward may stay silent before its work is given to another.</summary>
    public TimeSpan LeaseTime { get; init; } = TimeSpan.FromSeconds(15);
}
