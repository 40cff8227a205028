using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tracking.Mlflow;

namespace GenoPheno.Tracking.Shipping;

/// <summary>Every point that an experiment's run should hold.</summary>
internal static class ExperimentMetrics
{
    /// <summary>What the link sorts by. Running, stopped and finished experiments all have it.</summary>
    public const string Ranking = "best_val_r2_so_far";

    public static List<Metric> Of(ExperimentView experiment)
    {
        var epochs = experiment.Folder.ReadMetrics();
        var metrics = epochs
            .SelectMany(epoch =>
                new[] { ("train_loss", epoch.TrainLoss), ("val_r2", epoch.ValR2), ("samples_per_second", epoch.SamplesPerSecond) }.Select(
                    point => new Metric(point.Item1, point.Item2, epoch.Timestamp, epoch.Epoch)
                )
            )
            // A user's program need not print a loss.
            .Where(metric => experiment.Config.Program is null || !double.IsNaN(metric.Value))
            .ToList();
        if (experiment.Result is { } result)
        {
            // A timestamp from the workspace, not the clock, makes a resend identical.
            Metric Final(string key, double value) => new(key, value, epochs.Count > 0 ? epochs[^1].Timestamp : 0, Step: 0);
            metrics.Add(Final("test_r2", result.Environments.Average(environment => environment.TestR2)));
            metrics.Add(Final("best_val_r2", result.ValR2));
            metrics.AddRange(
                result
                    .Environments.Where(_ => result.Environments.Count > 1)
                    .Select(environment => Final(MetricKey.For("test_r2", environment.Name), environment.TestR2))
            );
        }
        else if (experiment.ValR2 is { } best && epochs.Count > 0)
        {
            metrics.Add(new Metric("val_r2_at_stop", best, epochs[^1].Timestamp, epochs[^1].Epoch));
        }

        return [.. metrics, .. Records(epochs, experiment.Result), .. System(experiment.Folder)];
    }

    /// <summary>
    /// The epochs that set a record. MLflow sorts by the last point, so a result that differs from the record follows it.
    /// </summary>
    private static IEnumerable<Metric> Records(IReadOnlyList<EpochMetrics> epochs, ExperimentResult? result)
    {
        var best = double.NegativeInfinity;
        foreach (var epoch in epochs.Where(epoch => epoch.ValR2 > best))
        {
            yield return new Metric(Ranking, best = epoch.ValR2, epoch.Timestamp, epoch.Epoch);
        }

        if (result is not null && result.ValR2 != best)
        {
            yield return epochs is [.., var last]
                ? new(Ranking, result.ValR2, last.Timestamp, last.Epoch + 1)
                : new(Ranking, result.ValR2, 0, 0);
        }
    }

    // Under the names that MLflow's own client uses.
    private static IEnumerable<Metric> System(ExperimentFolder folder) =>
        from entry in SystemSample.Parse(folder.Volume.Read(folder.System) ?? []).Index()
        from reading in new (string Key, double? Value)[]
        {
            ("cpu_utilization_percentage", entry.Item.CpuPercent),
            ("system_memory_usage_megabytes", entry.Item.MemoryMegabytes),
            ("gpu_0_utilization_percentage", entry.Item.GpuPercent),
            ("gpu_0_memory_usage_megabytes", entry.Item.GpuMegabytes),
        }
        where reading.Value is not null
        select new Metric($"system/{reading.Key}", reading.Value!.Value, entry.Item.Timestamp, entry.Index);
}
