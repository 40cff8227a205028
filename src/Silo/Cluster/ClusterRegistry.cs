using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Silo.Hosting;
using GenoPheno.Sweeps;
using GenoPheno.Sweeps.Workspaces;
using StackExchange.Redis;

namespace GenoPheno.Silo.Cluster;

/// <summary>
/// What all members of a cluster must have in common, kept in its Redis. It is checked before joining, since a silo that has joined
/// is given grains at once.
/// </summary>
public static class ClusterRegistry
{
    internal const string WorkspaceKey = "genopheno/workspace";
    internal const string NumericsKey = "genopheno/numerics";

    /// <summary>The numerics are forgotten this long after the last silo has gone, which lets a stopped cluster be upgraded.</summary>
    internal static readonly TimeSpan NumericsLifetime = TimeSpan.FromSeconds(30);

    /// <summary>A token that no silo has touched for this long is that of a cluster that has ended.</summary>
    private static readonly TimeSpan Silence = 4 * Tenure.LookEvery;

    /// <summary>The cluster's workspace as a client sees it: at the path given, or else where the first silo had it.</summary>
    public static Task<Workspace> FindWorkspace(ClusterSettings cluster, string? path) =>
        cluster.Ask(async redis =>
        {
            var charter = Charter.Parse(await redis.StringGetAsync(WorkspaceKey))
                ?? throw new ServiceException($"no silo has joined the cluster at {cluster}; start one with `genopheno silo`");
            RequireSameNumerics(await redis.StringGetAsync(NumericsKey), "command");
            return await charter.RequireIn(new Workspace(path ?? charter.Path), "command", CancellationToken.None);
        });

    internal static Task<bool> IsFounded(ClusterSettings cluster) => cluster.Ask(redis => redis.KeyExistsAsync(WorkspaceKey));

    /// <summary>The first silo's workspace becomes the cluster's.</summary>
    /// <returns>With what else is wrong with Redis, as warnings.</returns>
    internal static Task<(Charter Charter, List<string> Risks)> Admit(
        ClusterSettings cluster,
        Workspace workspace,
        CancellationToken stopping
    ) =>
        cluster.Ask(async redis =>
        {
            Charter? charter;
            while ((charter = Charter.Parse(await redis.StringGetAsync(WorkspaceKey))) is null)
            {
                await Found(cluster, redis, workspace.Create(), stopping);
            }

            await charter.RequireIn(workspace, "silo", stopping);
            await redis.StringSetAsync(NumericsKey, Product.Numerics, NumericsLifetime, When.NotExists);
            RequireSameNumerics(await redis.StringGetAsync(NumericsKey), "silo");
            return (charter, await Risks(redis));
        });

    /// <summary>Starts a cluster, unless another silo does first. A workspace has one at a time.</summary>
    private static async Task Found(ClusterSettings cluster, IDatabase redis, Workspace workspace, CancellationToken stopping)
    {
        // Made by a silo, so that no client's ownership of them can lock the silos out.
        string[] folders = [workspace.SiloFolder, workspace.SweepsFolder, workspace.Store.ExperimentsFolder, workspace.Datasets.Folder];
        Array.ForEach(folders, folder => workspace.Volume.MakeFolder(folder));
        var earlier = Charter.TokensIn(workspace);
        for (
            var waited = TimeSpan.Zero;
            waited < Silence && Charter.TokensIn(workspace).Keys.Any(earlier.ContainsKey);
            waited += Silence / 16
        )
        {
            await Task.Delay(Silence / 16, stopping);
            if (await redis.KeyExistsAsync(WorkspaceKey))
            {
                return;
            }
        }

        if (
            Charter.TokensIn(workspace).FirstOrDefault(token => earlier.GetValueOrDefault(token.Key, token.Value) != token.Value).Key is
            { } live
        )
        {
            throw new InputException(
                $"the workspace {workspace.Root} is in use by the cluster at {Wording.Printable(File.ReadAllText(live).Trim())}; join that one, or stop its silos first"
            );
        }

        // The token is on the volume before any other silo can learn to look for it.
        var proposed = new Charter(Format: 1, $"{Guid.NewGuid():N}", workspace.Root);
        AtomicFile.WriteText(proposed.TokenIn(workspace), $"{cluster}\n");
        var hasWon = await redis.StringSetAsync(WorkspaceKey, StoredJson.ToLine(proposed), when: When.NotExists);
        (hasWon ? earlier.Keys.ToList() : [proposed.TokenIn(workspace)]).ForEach(File.Delete);
    }

    private static void RequireSameNumerics(RedisValue numerics, string who)
    {
        if (numerics.HasValue && numerics != Product.Numerics)
        {
            throw new InputException(
                $"this {who} has numerics {Product.Numerics} and the cluster has {numerics}, so one experiment would have two results; use the cluster's version, or stop all its silos to upgrade"
            );
        }
    }

    internal static async Task<List<string>> Risks(IDatabase redis)
    {
        try
        {
            var info = (string?)await redis.ScriptEvaluateAsync("return redis.call('INFO')") ?? "";
            (string Sign, string Risk)[] risks =
            [
                ("aof_enabled:0", "Redis has no append-only file, so its restart would forget the running sweeps; set `appendonly yes`"),
                ("maxmemory_policy:allkeys", "Redis may evict the cluster's state; set `maxmemory-policy noeviction`"),
            ];
            return [.. risks.Where(risk => info.Contains(risk.Sign, StringComparison.Ordinal)).Select(risk => risk.Risk)];
        }
        catch (RedisServerException)
        {
            // Managed servers may not say.
            return [];
        }
    }
}
