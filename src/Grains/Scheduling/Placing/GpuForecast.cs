namespace GenoPheno.Grains.Scheduling.Placing;

/// <summary>Plays the queue through on the GPUs: each job that is booked goes to the slot that comes free first.</summary>
internal sealed class GpuForecast
{
    private readonly Survey _survey;

    /// <summary>An entry for each slot, by the seconds until it is free.</summary>
    private readonly PriorityQueue<Station, double> _slots = new();

    public GpuForecast(Survey survey)
    {
        _survey = survey;
        foreach (var gpu in survey.Gpus)
        {
            var endings = survey.Endings(gpu).ToList();
            var idleFrom = gpu.IsExclusive ? endings.Max() : 0;
            _slots.EnqueueRange(
                endings.Concat(Enumerable.Repeat(idleFrom, Math.Max(0, gpu.Slots.Count - endings.Count))).Select(free => (gpu, free))
            );
        }
    }

    /// <returns>In seconds from now; null where no GPU suits the job.</returns>
    public (double Start, double End)? Book(SweepLane lane, Ticket ticket)
    {
        var unsuitable = new List<(Station, double)>();
        (double, double)? booking = null;
        while (booking is null && _slots.TryDequeue(out var gpu, out var start))
        {
            if (!_survey.Suits(lane, ticket, gpu))
            {
                unsuitable.Add((gpu, start));
                continue;
            }

            start = start > 0 || _survey.HasMemoryNow(ticket, gpu) ? start : _survey.Endings(gpu).DefaultIfEmpty().Min();
            var seconds = _survey.Speeds.Seconds(ticket, gpu);
            booking = (start, start + seconds);

            // A job that takes the memory of several slots is charged for them all.
            _slots.Enqueue(gpu, start + (seconds * gpu.Slots.Count / _survey.Room.Abreast(ticket, gpu)));
        }

        _slots.EnqueueRange(unsuitable);
        return booking;
    }
}
