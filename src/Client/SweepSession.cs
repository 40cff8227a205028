using System.Diagnostics;
using GenoPheno.Grains;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Grains.Sweeps;
using GenoPheno.Silo;
using GenoPheno.Silo.Cluster;
using GenoPheno.Silo.Hosting;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Client;

/// <summary>A command's line to one sweep's grain, wherever that lives.</summary>
internal sealed class SweepSession(IConnection connection, Workspace workspace, string name, WorkspaceLock? held = null) : IAsyncDisposable
{
    private static readonly TimeSpan PollEvery = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public string Name => name;

    public SiloNode? OwnSilo => connection.OwnSilo;

    /// <summary>Hosts a silo in this process; the workspace must be free.</summary>
    /// <param name="prepare">Runs once the workspace is locked.</param>
    public static async Task<SweepSession> Host(Invocation invocation, string name, SiloSettings settings, Action? prepare = null)
    {
        var held = WorkspaceLock.Take(invocation.Workspace);
        try
        {
            prepare?.Invoke();
            return new SweepSession(
                await EmbeddedSilo.Start(settings, held, name, invocation.Interrupted),
                invocation.Workspace,
                name,
                held
            );
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    public static async Task<SweepSession> OnCluster(Invocation invocation, string name) =>
        new(
            await ClusterSilo.Connect(invocation.Cluster!, invocation.Terminal.ReceiveOnRequest, invocation.Interrupted),
            invocation.Workspace,
            name
        );

    /// <summary>Joins the cluster or the live run of this sweep if there is one, and otherwise hosts a silo.</summary>
    public static async Task<SweepSession> JoinOrHost(Invocation invocation, string name, Func<Task<SiloSettings>> settings) =>
        invocation.Cluster is not null ? await OnCluster(invocation, name)
        : WorkspaceLock.Holder(invocation.Workspace) is { } live && live.Sweep == name
            ? new SweepSession(
                await RemoteConnection.ToLiveRun(invocation.Workspace, live, invocation.Terminal.ReceiveOnRequest, invocation.Interrupted),
                invocation.Workspace,
                name
            )
        : await Host(invocation, name, await settings());

    public Task<T> AskScheduler<T>(Func<ISchedulerGrain, Task<T>> question, CancellationToken cancellation) =>
        GrainCalls.Persist(() => question(connection.Grains.Scheduler()), Tolerance(), cancellation);

    /// <summary>Refuses data outside the folders that the cluster allows, before any of them is opened.</summary>
    public async Task RequireAllowed(DataSection data, CancellationToken cancellation) =>
        data.Files.ToList().ForEach(new DataFolders(await AskScheduler(scheduler => scheduler.DataFolders(), cancellation)).Require);

    /// <inheritdoc cref="IClusterGrain.Vet"/>
    public async Task<string?> Vet(string planStamp, CancellationToken cancellation)
    {
        var verdict = connection.Grains.Cluster().Vet(name, planStamp);
        await ((Task)verdict.WaitAsync(cancellation)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
        return verdict.IsCompletedSuccessfully ? verdict.Result : null;
    }

    /// <inheritdoc cref="ISweepRemoval.Forget"/>
    public Task<bool> Forget(CancellationToken cancellation) =>
        GrainCalls.Persist(() => connection.Grains.SweepRemoval(name).Forget(), Tolerance(), cancellation);

    public Task Submit(bool retry, CancellationToken cancellation) =>
        GrainCalls.Persist(() => Sweep.Submit(retry), Tolerance(), cancellation);

    public Task Halt(SweepStatus status) => GrainCalls.Persist(() => Sweep.Halt(status), Tolerance(), CancellationToken.None);

    /// <summary>Polls the sweep until a snapshot satisfies <paramref name="isEnough"/>.</summary>
    public async Task<SweepSnapshot> Follow(Func<SweepSnapshot, bool> isEnough, CancellationToken cancellation)
    {
        while (true)
        {
            var snapshot = await GrainCalls.Persist(() => Sweep.Read(), Tolerance(), cancellation);
            if (isEnough(snapshot))
            {
                return snapshot;
            }

            // Redis has been flushed since the sweep came to rest. Its grain is taken to where the workspace has it.
            if (snapshot is { Revision: 0, Progress: null })
            {
                await (
                    workspace.Sweep(name).ReadRecord().Status is SweepStatus.Cancelled
                        ? Halt(SweepStatus.Cancelled)
                        : Submit(retry: false, cancellation)
                );
            }

            connection.ThrowIfBroken();
            await Task.Delay(PollEvery, cancellation);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await connection.DisposeAsync();
        held?.Dispose();
    }

    private ISweepGrain Sweep => connection.Grains.Sweep(name);

    // A cluster that has lost a silo answers again within a minute.
    private Action<Exception> Tolerance()
    {
        var waited = Stopwatch.StartNew();
        return error =>
        {
            connection.ThrowIfBroken();
            if (waited.Elapsed > Patience || error is FileNotFoundException or InvalidDataException or UnauthorizedAccessException)
            {
                throw new ServiceException($"the sweep cannot be reached: {error.Message}", error);
            }
        };
    }
}
