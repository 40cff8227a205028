namespace GenoPheno.Models.Own;

/// <summary>The user's leave to start programs, which only <c>--allow-commands</c> gives, and the surroundings that they run in.</summary>
/// <param name="Scratch">A folder for what goes to a program and comes back.</param>
/// <param name="Log">Takes a program's output.</param>
/// <param name="Pulse">Called for as long as a program is seen to be alive.</param>
internal sealed record Permit(string Scratch, Action<string> Log, Action Pulse, CancellationToken Stop)
{
    public const string Flag = "--allow-commands";

    /// <summary>A program may well wait an hour for something else, and use no CPU meanwhile.</summary>
    public static readonly TimeSpan UsualIdleLimit = TimeSpan.FromHours(2);

    /// <summary>After this long with no output and no use of a CPU, a program has hung.</summary>
    public TimeSpan IdleLimit { get; init; } = UsualIdleLimit;
}

/// <summary>A user's program has gone wrong. The message is complete.</summary>
/// <param name="mayPass">Whether another attempt on the same machine could go better.</param>
internal sealed class ProgramException(string reason, bool mayPass) : Exception(reason)
{
    public bool MayPass => mayPass;
}
