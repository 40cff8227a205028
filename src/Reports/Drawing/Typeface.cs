using GenoPheno.Genetics;
using SkiaSharp;

namespace GenoPheno.Reports.Drawing;

internal static class Typeface
{
    // All of these have ε and ².
    private static readonly string[] Preferred = ["Arial", "Helvetica", "Liberation Sans", "DejaVu Sans", "Noto Sans"];

    public static string Name { get; } = Preferred.FirstOrDefault(SKFontManager.Default.FontFamilies.Contains) ?? ScottPlot.Fonts.Default;

    /// <summary>False in a bare container, where figures come out with no text.</summary>
    public static bool IsInstalled => SKFontManager.Default.FontFamilies.Any(family => family.Length > 0);

    /// <summary>A user's text, cut to length and broken at a comma if it is too long for a line.</summary>
    public static string Fit(string text, int most, int lineLength = int.MaxValue)
    {
        var runes = Wording.Printable(text).EnumerateRunes().ToList();
        var cut = string.Concat(runes.Take(most)) + (runes.Count > most ? "…" : "");
        return cut.Length > lineLength && cut.LastIndexOf(", ", lineLength, StringComparison.Ordinal) is > 0 and var comma
            ? $"{cut[..(comma + 1)]}\n{cut[(comma + 2)..]}"
            : cut;
    }
}
