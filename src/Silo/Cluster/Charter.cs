using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Workspaces;
using StackExchange.Redis;

namespace GenoPheno.Silo.Cluster;

/// <summary>
/// Ties one cluster to one workspace. It is kept in Redis, and names a file that only that workspace has, wherever it is mounted.
/// </summary>
/// <param name="Path">Where the first silo had the workspace.</param>
internal sealed record Charter(int Format, string Token, string Path)
{
    private const string Prefix = "cluster-";

    public static Charter? Parse(RedisValue stored) => stored.HasValue ? StoredJson.FromLine<Charter>(stored.ToString()) : null;

    /// <summary>The tokens in a workspace, each with the last time that a silo of its cluster touched it.</summary>
    public static Dictionary<string, DateTime> TokensIn(Workspace workspace) =>
        !workspace.Volume.Has(workspace.SiloFolder)
            ? []
            : Directory
                .GetFiles(workspace.SiloFolder, $"{Prefix}*")
                .Where(workspace.Volume.Has)
                .ToDictionary(path => path, File.GetLastWriteTimeUtc);

    public string TokenIn(Workspace workspace) => System.IO.Path.Combine(workspace.SiloFolder, Prefix + Token);

    /// <summary>By writing, since only a file's owner may set its time.</summary>
    public void Touch(Workspace workspace)
    {
        using var token = new FileStream(
            TokenIn(workspace),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.ReadWrite | FileShare.Delete,
            0
        );
        var first = token.ReadByte();
        token.Position = 0;
        token.WriteByte((byte)first);
    }

    public async Task<Workspace> RequireIn(Workspace workspace, string who, CancellationToken cancellation)
    {
        // The cluster may be only a moment old.
        var isThere = await workspace.Volume.ReadUntil(() => workspace.Volume.Has(TokenIn(workspace)), isThere => isThere, cancellation);
        workspace.Volume.IsEstablished |= isThere;
        return isThere
            ? workspace
            : throw new InputException(
                $"this {who} does not see the cluster's workspace: {workspace.Root} is not the volume that the first silo had at {Path}, or a cluster with another Redis has taken it over; mount that volume, and name it with --workspace"
            );
    }
}
