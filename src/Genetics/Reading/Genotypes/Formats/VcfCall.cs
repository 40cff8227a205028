namespace GenoPheno.Genetics.Reading.Genotypes.Formats;

/// <summary>A sample's GT, such as 0/1, in any ploidy.</summary>
internal static class VcfCall
{
    /// <returns>The alleles' numbers; none where any is missing.</returns>
    public static int[] Copies(string call, string[] alleles, Place place)
    {
        var copies = (call is ['/' or '|', .. var rest] ? rest : call).Split('/', '|');
        int Number(string copy) =>
            copy.Length is 0 or > 4 || !copy.All(char.IsAsciiDigit)
                ? throw new InputException(place, $"{Wording.Quote(call)} is not a call such as 0, 0/1 or ./.")
            : int.Parse(copy, null) is var number && number < alleles.Length ? number
            : throw new InputException(place, $"{Wording.Quote(call)} calls a third allele, or a later one, that ALT does not list");
        int[] numbers = call.Length == 0 ? [] : [.. copies.Where(copy => copy != ".").Select(Number)];
        return numbers.Length == copies.Length ? numbers : [];
    }

    /// <summary>The quick way, for calls of 0 and 1 alone.</summary>
    public static bool TryRead(ReadOnlySpan<char> call, out float value)
    {
        // Since VCF 4.4, the first allele may have its phase in front too.
        call = call is ['/' or '|', _, ..] ? call[1..] : call;
        var (alternatives, isMissing) = (0, call.IsEmpty);
        value = float.NaN;
        for (var i = 0; i < call.Length; i++)
        {
            if (i % 2 == 0 ? call[i] is not ('0' or '1' or '.') : call[i] is not ('/' or '|') || i == call.Length - 1)
            {
                return false;
            }

            alternatives += call[i] == '1' ? 1 : 0;
            isMissing |= call[i] == '.';
        }

        value = isMissing ? float.NaN : (4f * alternatives / (call.Length + 1)) - 1;
        return true;
    }
}
