using GenoPheno.Silo.Hosting;
using GenoPheno.Sweeps;
using GenoPheno.Sweeps.Workspaces;
using StackExchange.Redis;

namespace GenoPheno.Silo.Cluster;

/// <summary>
/// Keeps checking that the cluster that a silo joined still exists, and shows that it does. Orleans stops a silo only if its row in
/// Redis says that it is dead; with the row gone, it would carry on alone.
/// </summary>
internal sealed class Tenure(ClusterSettings cluster, Workspace workspace, Charter charter)
{
    public static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(2);

    /// <param name="member">Null while the silo is still joining.</param>
    /// <returns>How it was lost.</returns>
    public async Task<string> UntilLost(Func<SiloNode?> member, CancellationToken leaving)
    {
        await using var connection = await ConnectionMultiplexer.ConnectAsync(cluster.Redis());
        for (; ; await Task.Delay(LookEvery, leaving))
        {
            try
            {
                if (await Look(connection.GetDatabase(), member(), leaving) is { } loss)
                {
                    return loss;
                }
            }
            catch (Exception error)
                when (error
                        is RedisException
                            or TimeoutException
                            or IOException
                            or UnauthorizedAccessException
                            or OrleansException
                            or Orleans.Clustering.Redis.RedisClusteringException
                )
            {
                // Redis or the volume is away, which proves nothing.
            }
        }
    }

    private async Task<string?> Look(IDatabase redis, SiloNode? node, CancellationToken leaving)
    {
        var token = charter.TokenIn(workspace);
        if (!await workspace.Volume.ReadUntil(() => workspace.Volume.Has(token), isThere => isThere, leaving))
        {
            return "the workspace no longer belongs to this cluster";
        }

        if (Charter.Parse(await redis.StringGetAsync(ClusterRegistry.WorkspaceKey)) != charter)
        {
            // Then the next cluster need not wait to see that this one has ended.
            File.Delete(token);
            return "Redis has lost the cluster's state";
        }

        await redis.StringSetAsync(ClusterRegistry.NumericsKey, Product.Numerics, ClusterRegistry.NumericsLifetime);
        if (node is not null)
        {
            var own = await node.Service<IMembershipTable>().ReadRowAsync(node.Service<ILocalSiloDetails>().SiloAddress, leaving);
            if (own.Members.Count == 0)
            {
                return "Redis no longer lists this silo";
            }
        }

        charter.Touch(workspace);
        return null;
    }
}
