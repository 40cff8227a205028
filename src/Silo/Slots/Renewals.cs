using GenoPheno.Grains;
using GenoPheno.Grains.Scheduling;

namespace GenoPheno.Silo.Slots;

/// <summary>Sends the heartbeats of a silo's slots together, so that the scheduler's calls do not grow with the slots.</summary>
internal sealed class Renewals(IGrainFactory grains)
{
    private static readonly TimeSpan Gathering = TimeSpan.FromMilliseconds(100);

    private readonly Lock _gate = new();
    private List<Heartbeat> _beats = [];
    private Task<Renewal?[]>? _answers;

    public async Task<Renewal> Send(Heartbeat beat)
    {
        Task<Renewal?[]> answers;
        int place;
        lock (_gate)
        {
            (answers, place) = (_answers ??= SendGathered(), _beats.Count);
            _beats.Add(beat);
        }

        // Asked alone, the scheduler looks into a lease that it does not know; and an older one can only be asked so.
        await ((Task)answers).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return (answers.IsCompletedSuccessfully ? answers.Result[place] : null) ?? await grains.Scheduler().Renew(beat);
    }

    private async Task<Renewal?[]> SendGathered()
    {
        await Task.Delay(Gathering).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        List<Heartbeat> beats;
        lock (_gate)
        {
            (beats, _beats, _answers) = (_beats, [], null);
        }

        return await grains.Cluster().RenewKnown([.. beats]);
    }
}
