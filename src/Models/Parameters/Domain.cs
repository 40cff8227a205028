using System.Globalization;
using GenoPheno.Genetics;

namespace GenoPheno.Sweeps.Parameters;

/// <summary>The values that a parameter or setting may take: numbers in a range, some words, or any name.</summary>
public sealed record Domain
{
    public (double Least, double Most)? Range { get; private init; }

    public bool IsInteger { get; private init; }

    public bool ExcludesLeast { get; private init; }

    public bool AcceptsAnyName { get; private init; }

    public IReadOnlyList<string> Words { get; private init; } = [];

    /// <summary>Though it takes any number, a range between whole numbers holds only whole ones.</summary>
    internal bool PrefersWhole { get; private init; }

    public static Domain Name { get; } = new() { AcceptsAnyName = true };

    public static Domain Positive { get; } = new() { Range = (0, double.MaxValue), ExcludesLeast = true };

    public static Domain Real(double least, double most) => new() { Range = (least, most) };

    public static Domain Whole(double least, double most, params string[] words) =>
        new()
        {
            Range = (least, most),
            IsInteger = true,
            Words = words,
        };

    public static Domain Choice(params IEnumerable<string> words) => new() { Words = [.. words] };

    /// <summary>For the parameters of a user's model, which alone knows what it accepts.</summary>
    internal static Domain Anything(bool prefersWhole = false) =>
        new()
        {
            Range = (-double.MaxValue, double.MaxValue),
            AcceptsAnyName = true,
            PrefersWhole = prefersWhole,
        };

    /// <summary>Whether the range between two values holds only whole numbers.</summary>
    internal bool IsWholeBetween(double from, double to) => IsInteger || (PrefersWhole && double.IsInteger(from) && double.IsInteger(to));

    /// <summary>Reads a number the same way in every locale. YAML lets underscores group digits.</summary>
    public static double? ParseNumber(string text) =>
        double.TryParse(
            text.Replace("_", "", StringComparison.Ordinal).Replace('\u2212', '-'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var number
        ) && double.IsFinite(number)
            ? number
            : null;

    public ParameterValue Parse(string name, string text, Place place)
    {
        if (Words.FirstOrDefault(word => word.Equals(text, StringComparison.OrdinalIgnoreCase)) is { } known)
        {
            return known;
        }

        if (AcceptsAnyName && text.Length > 0 && (Range is null || ParseNumber(text) is null))
        {
            return text;
        }

        if (
            ParseNumber(text) is { } number
            && Range is var (least, most)
            && number >= least
            && number <= most
            && !(ExcludesLeast && number == least)
            && (!IsInteger || double.IsInteger(number))
        )
        {
            return number;
        }

        throw new InputException(
            place,
            text.Length == 0 ? $"{name} has no value; it must be {this}"
                : Range is null ? $"{name} cannot be {Wording.Quote(text)}; {Wording.Suggest(text, Words)}"
                : $"{name} is {Wording.Quote(text)}; it must be {this}"
        );
    }

    public override string ToString()
    {
        string[] kinds =
            ExcludesLeast ? ["a number above 0"]
            : AcceptsAnyName && Range is not null ? ["a number", "a word"]
            : Range is var (least, most) ? [$"{(IsInteger ? "a whole number" : "a number")} from {least:#,0.#} to {most:#,0.#}"]
            : AcceptsAnyName ? ["a name"]
            : [];
        string[] all = [.. kinds, .. Words];
        return all.Length == 1 ? all[0] : $"{string.Join(", ", all[..^1])} or {all[^1]}";
    }
}
