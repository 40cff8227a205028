using System.Text;
using GenoPheno.Grains.Experiments;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Sweeps.Workspaces;
using Prometheus;

namespace GenoPheno.Silo.Hosting;

/// <summary>One silo's figures for Prometheus.</summary>
internal sealed class SiloMetrics
{
    private readonly CollectorRegistry _registry = Metrics.NewCustomRegistry();
    private readonly Gauge _queueLength;
    private readonly Gauge _wantedSlots;
    private readonly Counter _attempts;

    public SiloMetrics()
    {
        var factory = Metrics.WithCustomRegistry(_registry);
        _queueLength = factory.CreateGauge("genopheno_queue_length", "Experiments that wait for a slot, in the whole cluster.");
        _wantedSlots = factory.CreateGauge(
            "genopheno_wanted_slots",
            "Slots that the cluster's queued and running jobs could use.",
            "device"
        );
        _attempts = factory.CreateCounter("genopheno_attempts_total", "Attempts that have ended on this silo.", "outcome");
        Slots = factory.CreateGauge("genopheno_slots", "This silo's slots.");
        BusySlots = factory.CreateGauge("genopheno_busy_slots", "This silo's slots that hold an experiment.");
        foreach (var outcome in Enum.GetValues<OutcomeKind>().Where(outcome => outcome != OutcomeKind.Lapsed))
        {
            Attempts(outcome).Publish();
        }
    }

    public Gauge Slots { get; }

    public Gauge BusySlots { get; }

    public Counter.Child Attempts(OutcomeKind outcome) => _attempts.WithLabels(outcome.Word());

    public double AttemptsEnded => _attempts.GetAllLabelValues().Sum(labels => _attempts.WithLabels(labels).Value);

    /// <summary>Null is what the scheduler did not say in time.</summary>
    public async Task<string> Export(int? queueLength, Demand? demand)
    {
        _queueLength.Set(queueLength ?? double.NaN);
        _wantedSlots.WithLabels("cpu").Set(demand?.Cpu ?? double.NaN);
        _wantedSlots.WithLabels("gpu").Set(demand?.Gpu ?? double.NaN);
        using var text = new MemoryStream();
        await _registry.CollectAndExportAsTextAsync(text);
        return Encoding.UTF8.GetString(text.ToArray());
    }
}
