using System.Globalization;
using System.Text.Json.Serialization;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Search;

/// <summary>One searched parameter. Samplers see it as the interval from 0 to 1, which a list shares out evenly among its values.</summary>
/// <param name="Choices">Empty for a continuous range.</param>
public sealed record Dimension(
    string Name,
    IReadOnlyList<ParameterValue> Choices,
    double Low = 0,
    double High = 0,
    bool IsLog = false,
    bool IsInteger = false
)
{
    /// <summary>Words have no neighbours.</summary>
    [JsonIgnore]
    public bool IsUnordered => Choices.Any(choice => choice.Number is null);

    /// <summary>How many values it has.</summary>
    [JsonIgnore]
    public double Size =>
        Choices.Count > 0 ? Choices.Count
        : IsInteger ? High - Low + 1
        : double.PositiveInfinity;

    // Half a step beyond each end gives the outermost integers their fair share.
    private (double From, double To) Span => IsInteger ? (Warp(Low - 0.5), Warp(High + 0.5)) : (Warp(Low), Warp(High));

    /// <summary>How many points some dimensions span.</summary>
    internal static double SizeOf(IEnumerable<Dimension> space) => space.Aggregate(1.0, (size, dimension) => size * dimension.Size);

    public ParameterValue ValueAt(double position)
    {
        if (Choices.Count > 0)
        {
            return Choices[Math.Min((int)(position * Choices.Count), Choices.Count - 1)];
        }

        // Few digits keep names readable, and hide the last bits of Math.Exp, which differ between platforms.
        var warped = Span.From + (position * (Span.To - Span.From));
        var value = IsLog ? Math.Exp(warped) : warped;
        return Math.Clamp(
            IsInteger ? Math.Round(value) : double.Parse(value.ToString("G5", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
            Low,
            High
        );
    }

    public double PositionOf(ParameterValue value) =>
        Choices.Count > 0
            ? (Choices.TakeWhile(choice => choice != value).Count() + 0.5) / Choices.Count
            : (Warp(value.Number!.Value) - Span.From) / (Span.To - Span.From);

    internal bool Contains(ParameterValue value) =>
        Choices.Count > 0
            ? Choices.Contains(value)
            : value.Number is { } number && number >= Low && number <= High && (!IsInteger || double.IsInteger(number));

    private double Warp(double value) => IsLog ? Math.Log(value) : value;
}
