using GenoPheno.Genetics.Storage;

namespace GenoPheno.Tracking.Shipping;

internal static class MetricKey
{
    private const int LongestName = 200;

    /// <summary>
    /// A key for one environment's score. MLflow allows few characters, and treats keys as paths; a name that has to be changed gets
    /// a hash of the original, which keeps it apart from the others.
    /// </summary>
    public static string For(string metric, string environment)
    {
        var safe = string.Concat(
                environment.Take(LongestName).Select(c => char.IsLetterOrDigit(c) || c is '_' or '-' or '.' or ' ' ? c : '_')
            )
            .Trim('.', ' ');
        return safe == environment ? $"{metric}/{safe}" : $"{metric}/{safe}-{new ContentHash().Add(environment).ToString()[..8]}";
    }
}
