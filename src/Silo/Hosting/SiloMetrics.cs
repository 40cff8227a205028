using System.Text;
using GenoPheno.Grains.Experiments;
using GenoPheno.Sweeps.Workspaces;
using Prometheus;

namespace GenoPheno.Silo.Hosting;

/// <summary>One silo's figures for Prometheus.</summary>
internal sealed class SiloMetrics
{
    private readonly CollectorRegistry _registry = Metrics.NewCustomRegistry();
    private readonly Gauge _queueLength;
    private readonly Counter _attempts;

    public SiloMetrics()
    {
        var factory = Metrics.WithCustomRegistry(_registry);
        _queueLength = factory.CreateGauge("genopheno_queue_length", "Experiments that wait for a slot, in the whole cluster.");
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

    public async Task<string> Export(double queueLength)
    {
        _queueLength.Set(queueLength);
        using var text = new MemoryStream();
        await _registry.CollectAndExportAsTextAsync(text);
        return Encoding.UTF8.GetString(text.ToArray());
    }
}
