namespace GenoPheno.Client;

internal enum ExitCode
{
    Done = 0,

    /// <summary>An experiment failed, or a service could not be reached.</summary>
    Failed = 1,
    BadInput = 2,
    Interrupted = 130,
}
