namespace GenoPheno.Silo;

internal static class Backoff
{
    /// <summary>Between looks at a broken machine: soon at first, for a fault that passes, and then once a minute.</summary>
    public static IEnumerable<TimeSpan> Pauses()
    {
        for (var seconds = 1; ; seconds = Math.Min(2 * seconds, 60))
        {
            yield return TimeSpan.FromSeconds(seconds);
        }
    }
}
