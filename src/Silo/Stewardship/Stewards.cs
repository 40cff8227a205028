using GenoPheno.Grains;
using GenoPheno.Silo.Hosting;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Stewardship;

/// <summary>Offers this silo as the steward of every open sweep, so that a sweep is reported whether or not a client is there.</summary>
internal sealed class Stewards(SiloSettings settings, ILocalSiloDetails silo, IGrainFactory grains, ILogger<Stewards> logger)
{
    public async Task Run(CancellationToken stopping)
    {
        var tending = new Dictionary<string, Task>();
        try
        {
            while (true)
            {
                foreach (var name in await GrainCalls.Persist(grains.Scheduler().OpenSweeps, _ => { }, stopping))
                {
                    if (!tending.ContainsKey(name))
                    {
                        tending[name] = new Steward(name, grains.Sweep(name), silo.SiloAddress.ToParsableString(), settings, logger).Run(
                            stopping
                        );
                    }
                }

                await Task.Delay(settings.PollEvery, stopping);
                foreach (var (name, steward) in tending.Where(entry => entry.Value.IsCompleted))
                {
                    tending.Remove(name);
                    await steward;
                }
            }
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            await Task.WhenAll(tending.Values).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
