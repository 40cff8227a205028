using GenoPheno.Genetics;
using GenoPheno.Grains;
using GenoPheno.Silo.Hosting;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Client.Output;

internal sealed record SlotView(int Index, string Device, string? Experiment, bool SetAside);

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
            slot => new SlotView(slot.Slot.Index, slot.Slot.Device, slot.Experiment, slot.IsSetAside)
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

    /// <summary>Empty where no run is live, or it does not answer at once.</summary>
    public static async Task<Dictionary<string, string>> ObstaclesInLiveRun(Invocation invocation, SweepView sweep)
    {
        if (
            sweep.Status != SweepStatus.Running
            || sweep.Count(ExperimentStatus.Queued) == 0
            || WorkspaceLock.Holder(invocation.Workspace) is not { } live
        )
        {
            return [];
        }

        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(5));
        try
        {
            await using var run = await RemoteConnection.ToLiveRun(
                invocation.Workspace,
                live,
                invocation.Terminal.ReceiveOnRequest,
                limit.Token
            );
            return await run.Grains.Scheduler().Obstacles(sweep.Plan.Name).WaitAsync(limit.Token);
        }
        catch (Exception error) when (error is OperationCanceledException or ServiceException or InputException or OrleansException)
        {
            return [];
        }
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
                                device.First().SetAside ? "set aside: different experiments kept failing on it" : null,
                            ]
                    )
            )
            .ToList();
        terminal.Result(rows.Count == 0 ? "\nNo silo offers a slot." : "");
        new TextTable(["silo", "device", "slots", "busy", "running", "note"], rows).WriteTo(terminal);
    }
}
