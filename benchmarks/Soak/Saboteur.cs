using GenoPheno.Genetics;

namespace GenoPheno.Benchmarks.Soak;

internal enum Fault
{
    Kill,
    Terminate,
    Freeze,
    RedisRestart,
    RedisWipe,
    MlflowAway,
    MountLost,
    FullDisk,
}

/// <summary>Does one random harm after another. Each is undone after a while, and those to different parts overlap.</summary>
internal sealed class Saboteur(SoakCluster cluster, int seed)
{
    private readonly SeededRandom _random = new(seed, "soak");
    private readonly Dictionary<string, Task> _underWay = [];

    public Task Mended => Task.WhenAll(_underWay.Values);

    public async Task<Fault> Strike()
    {
        await Task.Delay(TimeSpan.FromSeconds(2 + _random.Next(13)));
        var (fault, lasting) = ((Fault)_random.Next(Enum.GetValues<Fault>().Length), TimeSpan.FromSeconds(1 + _random.Next(25)));

        // The first silo's process is spared, so that there is one whose memory can be followed through all the faults.
        var silo = fault == Fault.MountLost ? _random.Next(SoakCluster.Silos) : 1 + _random.Next(SoakCluster.Silos - 1);
        var part = fault switch
        {
            Fault.Kill or Fault.Terminate or Fault.Freeze or Fault.MountLost => $"silo{silo}",
            Fault.RedisRestart or Fault.RedisWipe => "redis",
            _ => $"{fault}",
        };
        await _underWay.GetValueOrDefault(part, Task.CompletedTask);
        await File.AppendAllTextAsync(Path.Combine(cluster.Root, "faults.log"), $"{DateTime.UtcNow:O} {fault} {part} {lasting}\n");
        _underWay[part] = Do(fault, silo, lasting);
        return fault;
    }

    private Task Do(Fault fault, int silo, TimeSpan lasting) =>
        fault switch
        {
            Fault.Kill => Signal(silo, "KILL"),
            Fault.Terminate => Signal(silo, "TERM"),
            Fault.Freeze => For(lasting, () => Signal(silo, "STOP"), () => Signal(silo, "CONT")),
            Fault.RedisRestart => For(lasting / 3, cluster.KillRedis, RestartRedis),
            Fault.RedisWipe => cluster.AskRedis("flushall"),
            Fault.MlflowAway => For(lasting, () => Task.Run(cluster.Relay.Cut), () => Task.Run(cluster.Relay.Mend)),
            Fault.MountLost => For(lasting, () => cluster.Unmount(silo), () => cluster.Mount(silo)),
            _ => For(
                lasting / 3,
                () => cluster.Run("dd", "if=/dev/zero", "of=disk/ballast", "bs=64k"),
                () => cluster.Run("rm", "disk/ballast")
            ),
        };

    private static async Task For(TimeSpan lasting, Func<Task> harm, Func<Task> mend)
    {
        await harm();
        await Task.Delay(lasting);
        await mend();
    }

    private async Task RestartRedis()
    {
        cluster.StartRedis();
        while (!(await cluster.AskRedis("ping")).StartsWith("PONG", StringComparison.Ordinal))
        {
            await Task.Delay(100);
        }
    }

    /// <summary>With its workers, as when a pod or a machine is hit. A silo that is between two lives is waited for.</summary>
    private async Task Signal(int silo, string signal)
    {
        int? process;
        while ((process = cluster.SiloProcess(silo)) is null)
        {
            await Task.Delay(100);
        }

        await cluster.Run(
            "sh",
            ["-c", $"kill -{signal} \"$@\"", "sh", .. Bench.Children(process.Value).Prepend(process.Value).Select(id => $"{id}")]
        );
    }
}
