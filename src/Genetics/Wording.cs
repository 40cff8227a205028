namespace GenoPheno.Genetics;

/// <summary>The recurring parts of messages.</summary>
public static class Wording
{
    private const int LongestQuote = 60;

    /// <summary>Quotes a user's text, shortened and with nothing that a terminal would act on.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        text.Length > LongestQuote ? $"'{Printable(text[..LongestQuote].ToString())}…'" : $"'{Printable(text.ToString())}'";

    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) || c >= '\uFFFE' ? '?' : c));

    /// <summary>One word of a command that the user may paste into a shell.</summary>
    internal static string ForShell(string word) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "-_./:=".Contains(c, StringComparison.Ordinal))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    public static string Count(long count, string singular, string? plural = null) =>
        $"{count:N0} {(count == 1 ? singular : plural ?? singular + "s")}";

    public static string List(IEnumerable<string> items, int most = 8)
    {
        var all = items.ToList();
        var shown = string.Join(", ", all.Take(most).Select(Printable));
        return all.Count > most ? $"{shown} and {all.Count - most:N0} more" : shown;
    }

    public static string Bytes(double bytes) => bytes >= 1e9 ? $"{bytes / 1e9:N1} GB" : $"{bytes / 1e6:N0} MB";

    /// <summary>Suggests the choice nearest to a misspelt word, or lists the choices when none is near.</summary>
    public static string Suggest(string word, IEnumerable<string> choices)
    {
        var all = choices.ToList();
        var nearest = word.Length > LongestQuote ? null : all.MinBy(choice => EditDistance(word, choice));
        return nearest is not null && EditDistance(word, nearest) <= Math.Max(1, (nearest.Length + 1) / 3)
            ? $"did you mean {Quote(nearest)}?"
            : $"choose from {List(all, 30)}";
    }

    private static int EditDistance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= to.Length; j++)
            {
                var substitution = diagonal + (char.ToUpperInvariant(letter) == char.ToUpperInvariant(to[j - 1]) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(substitution, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[^1];
    }
}
