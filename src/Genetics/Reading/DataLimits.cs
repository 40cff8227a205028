namespace GenoPheno.Genetics.Reading;

/// <summary>Sizes beyond which a file is refused at once, rather than left to exhaust the machine.</summary>
public static class DataLimits
{
    public const int Individuals = 5_000_000;
    public const int Loci = 2_000_000;
    public const int LineLength = 16_000_000;
    internal const int WorkbookBytes = 250_000_000;

    internal static void Check(long individuals, long loci, Place place)
    {
        if (individuals > Individuals || loci > Loci)
        {
            throw new InputException(place, $"the data pass the limit of {Individuals:N0} individuals or {Loci:N0} loci");
        }
    }

    internal static InputException LineTooLong(Place place) =>
        new(place, $"the line passes the limit of {LineLength:N0} characters, or a quote is never closed");
}
