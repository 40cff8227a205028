using GenoPheno.Genetics.Storage;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Grains;

/// <summary>A grain whose state is an immutable value, which it believes only once storage has taken it.</summary>
internal abstract partial class DurableGrain<TState>(IPersistentState<TState> storage, ILogger logger) : Grain
    where TState : class
{
    private bool _isMirrored;
    private bool _hasComplained;

    protected TState State => storage.State;

    protected ILogger Logger => logger;

    protected async Task Commit(TState next)
    {
        var before = storage.State;
        if (next.Equals(before))
        {
            return;
        }

        (storage.State, _isMirrored) = (next, false);
        try
        {
            await storage.WriteStateAsync();
        }
        catch
        {
            // The write may or may not have landed. A new activation will read which.
            storage.State = before;
            DeactivateOnIdle();
            throw;
        }
    }

    /// <summary>
    /// Copies state into the workspace, unless that has been done since it changed. An outage fails the call, so that its repetition
    /// makes up for the copy. The state itself is safe already, so a full disk must not hold the caller up.
    /// </summary>
    protected async Task Mirror(Action write)
    {
        try
        {
            await (_isMirrored ? Task.CompletedTask : Task.Run(write));
        }
        catch (Exception error) when (Volume.IsFull(error) || error is UnauthorizedAccessException)
        {
            if (!_hasComplained)
            {
                _hasComplained = true;
                LogUnmirrored(logger, error.Message);
            }

            return;
        }

        (_isMirrored, _hasComplained) = (true, false);
    }

    [LoggerMessage(LogLevel.Warning, "a status could not be written to the workspace: {Reason}")]
    private static partial void LogUnmirrored(ILogger logger, string reason);
}
