namespace GenoPheno.Client.Doctor;

internal enum Verdict
{
    Ok,

    /// <summary>Sweeps will run, but not as well as they might.</summary>
    Warning,
    Fault,
}

/// <param name="Detail">For a warning or a fault, with its remedy.</param>
internal sealed record Finding(string Check, Verdict Status, string Detail)
{
    public static Finding Of(string check, string? fault, string otherwise) =>
        fault is null ? new(check, Verdict.Ok, otherwise) : new(check, Verdict.Fault, fault);
}
