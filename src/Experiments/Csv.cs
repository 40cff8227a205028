using System.Buffers;
using System.Globalization;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps;

/// <summary>Writes CSV in which a user's text stays text, even in a spreadsheet.</summary>
public static class Csv
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    public static string Line(params IEnumerable<object?> cells) => string.Join(',', cells.Select(Cell)) + "\n";

    /// <summary>A spreadsheet would run some text as a formula; a leading apostrophe is its mark for text.</summary>
    public static string Defused(string text) =>
        text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
        && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
            ? "'" + text
            : text;

    private static string Cell(object? value) =>
        value switch
        {
            null or double.NaN or float.NaN => "",
            string text => Quoted(Defused(text)),
            ParameterValue parameter => Quoted(Defused(parameter.Text)),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    private static string Quoted(string text) =>
        text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
}
