using Microsoft.Extensions.Logging;

namespace GenoPheno.Grains;

/// <summary>A grain whose state is an immutable value, which it believes only once storage has taken it.</summary>
internal abstract partial class DurableGrain<TState>(IPersistentState<TState> storage, ILogger logger) : Grain
    where TState : class
{
    protected TState State => storage.State;

    protected async Task Commit(TState next)
    {
        var before = storage.State;
        if (next.Equals(before))
        {
            return;
        }

        storage.State = next;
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

    /// <summary>Copies state into the workspace. The state itself is safe already, so a full disk must not undo the call.</summary>
    protected async Task Mirror(Action write)
    {
        try
        {
            await Task.Run(write);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            LogUnmirrored(logger, error.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "a status could not be written to the workspace: {Reason}")]
    private static partial void LogUnmirrored(ILogger logger, string reason);
}
