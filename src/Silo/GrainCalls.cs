namespace GenoPheno.Silo;

/// <summary>A failed grain call has an unknown outcome. Every call is safe to repeat, so the remedy is always to repeat it.</summary>
public static class GrainCalls
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    /// <summary>Repeats a call until it succeeds or <paramref name="giveUp"/> is cancelled.</summary>
    /// <param name="failed">Told of each failure; it may throw to end the attempts.</param>
    public static async Task<T> Persist<T>(Func<Task<T>> call, Action<Exception> failed, CancellationToken giveUp)
    {
        while (true)
        {
            try
            {
                return await call().WaitAsync(giveUp);
            }
            catch (Exception error) when (!giveUp.IsCancellationRequested)
            {
                failed(error);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                throw new OperationCanceledException(error.Message, error, giveUp);
            }

            await Task.Delay(Pause, giveUp);
        }
    }

    /// <inheritdoc cref="Persist{T}"/>
    public static Task Persist(Func<Task> call, Action<Exception> failed, CancellationToken giveUp) =>
        Persist(
            async () =>
            {
                await call();
                return true;
            },
            failed,
            giveUp
        );
}
