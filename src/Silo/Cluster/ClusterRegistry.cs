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
    private static readonly TimeSpan NumericsLifetime = TimeSpan.FromSeconds(30);

    /// <summary>The cluster's workspace as a client sees it: at the path given, or else where the first silo had it.</summary>
    public static Task<Workspace> FindWorkspace(ClusterSettings cluster, string? path) =>
        cluster.Ask(async redis =>
        {
            var charter = Charter.Parse(await redis.StringGetAsync(WorkspaceKey))
                ?? throw new ServiceException($"no silo has joined the cluster at {cluster}; start one with `genopheno silo`");
            RequireSameNumerics(await redis.StringGetAsync(NumericsKey), "command");
            return charter.RequireIn(new Workspace(path ?? charter.Path), "command");
        });

    internal static Task<bool> IsFounded(ClusterSettings cluster) => cluster.Ask(redis => redis.KeyExistsAsync(WorkspaceKey));

    /// <summary>The first silo's workspace becomes the cluster's.</summary>
    /// <returns>What else is wrong with Redis, as warnings.</returns>
    internal static Task<List<string>> Admit(ClusterSettings cluster, Workspace workspace) =>
        cluster.Ask(async redis =>
        {
            if (!await redis.KeyExistsAsync(WorkspaceKey))
            {
                // The token is on the volume before any other silo can learn to look for it.
                var proposed = new Charter(Format: 1, $"{Guid.NewGuid():N}", workspace.Create().Root);
                Directory.CreateDirectory(workspace.SiloFolder);
                AtomicFile.WriteText(proposed.TokenIn(workspace), $"{cluster}\n");
                if (!await redis.StringSetAsync(WorkspaceKey, StoredJson.ToLine(proposed), when: When.NotExists))
                {
                    File.Delete(proposed.TokenIn(workspace));
                }
            }

            Charter.Parse(await redis.StringGetAsync(WorkspaceKey))!.RequireIn(workspace, "silo");
            await redis.StringSetAsync(NumericsKey, Product.Numerics, NumericsLifetime, When.NotExists);
            RequireSameNumerics(await redis.StringGetAsync(NumericsKey), "silo");
            return await Risks(redis);
        });

    internal static async Task KeepNumerics(ClusterSettings cluster, CancellationToken stopping)
    {
        await using var connection = await ConnectionMultiplexer.ConnectAsync(cluster.Redis());
        using var timer = new PeriodicTimer(NumericsLifetime / 5);
        do
        {
            await connection
                .GetDatabase()
                .StringSetAsync(NumericsKey, Product.Numerics, NumericsLifetime, When.Always, CommandFlags.FireAndForget);
        } while (await timer.WaitForNextTickAsync(stopping));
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

    /// <param name="Token">Names a file that only the cluster's workspace has, wherever it is mounted.</param>
    private sealed record Charter(int Format, string Token, string Path)
    {
        public static Charter? Parse(RedisValue stored) => stored.HasValue ? StoredJson.FromLine<Charter>(stored.ToString()) : null;

        public string TokenIn(Workspace workspace) => System.IO.Path.Combine(workspace.SiloFolder, $"cluster-{Token}");

        public Workspace RequireIn(Workspace workspace, string who) =>
            File.Exists(TokenIn(workspace))
                ? workspace
                : throw new InputException(
                    $"this {who} does not see the cluster's workspace: {workspace.Root} is not the volume that the first silo had at {Path}; mount that volume, and name it with --workspace"
                );
    }
}
