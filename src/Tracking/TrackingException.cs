using System.Net;

namespace GenoPheno.Tracking;

/// <summary>MLflow could not be reached, or refused something. The message names the remedy, and holds no secret.</summary>
public sealed class TrackingException(string message) : Exception(message)
{
    /// <summary>Whether trying again may help without anyone's doing anything.</summary>
    public bool IsTransient { get; init; }

    internal HttpStatusCode? Status { get; init; }

    /// <summary>MLflow's error_code.</summary>
    internal string? Code { get; init; }

    internal TimeSpan? RetryAfter { get; init; }
}
