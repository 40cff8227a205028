using GenoPheno.Genetics;

namespace GenoPheno.Client.Output;

internal sealed record SlotView(int Index, string Device, string? Experiment);

internal sealed record SiloView(string Name, bool HostsScheduler, IReadOnlyList<SlotView> Slots);

/// <summary>What only the scheduler knows: the silos, their slots, and why an experiment waits.</summary>
/// <param name="Obstacles">By experiment.</param>
internal sealed record ClusterView(IReadOnlyList<SiloView> Silos, Dictionary<string, string> Obstacles)
{
    /// <param name="sweep">Null asks about no sweep.</param>
    public static async Task<ClusterView> Ask(Invocation invocation, string? sweep)
    {
        await using var session = await SweepSession.OnCluster(invocation, sweep ?? "");
        var status = await session.AskScheduler(scheduler => scheduler.Status(), invocation.Interrupted);
        var slots = status.Slots.ToLookup(
            slot => slot.Slot.SiloName,
            slot => new SlotView(slot.Slot.Index, slot.Slot.Device, slot.Experiment)
        );
        var silos = slots
            .Select(silo => silo.Key)
            .Union([status.SchedulerSilo!])
            .Select(name => new SiloView(name, name == status.SchedulerSilo, [.. slots[name]]));
        return new ClusterView(
            [.. silos],
            sweep is null ? [] : await session.AskScheduler(scheduler => scheduler.Obstacles(sweep), invocation.Interrupted)
        );
    }

    public void WriteTo(Terminal terminal)
    {
        var rows = Silos
            .SelectMany(silo =>
                silo.Slots.GroupBy(slot => slot.Device)
                    .Select(device =>
                        (string?[])
                            [
                                silo.Name,
                                device.Key,
                                $"{device.Count()}",
                                $"{device.Count(slot => slot.Experiment is not null)}",
                                Wording.List(device.Select(slot => slot.Experiment).OfType<string>(), most: 4),
                            ]
                    )
            )
            .ToList();
        terminal.Result(rows.Count == 0 ? "\nNo silo offers a slot." : "");
        new TextTable(["silo", "device", "slots", "busy", "running"], rows).WriteTo(terminal);
    }
}
