namespace GenoPheno.Reports;

/// <summary>A mean over seeds, with their sample standard deviation; 0 for a single seed.</summary>
internal readonly record struct Spread(double Mean, double Deviation, int Count)
{
    public static Spread Of(IEnumerable<double> values)
    {
        var finite = values.Where(double.IsFinite).ToList();
        var mean = finite.Count == 0 ? double.NaN : finite.Average();
        return new Spread(
            mean,
            finite.Count < 2 ? 0 : Math.Sqrt(finite.Sum(value => (value - mean) * (value - mean)) / (finite.Count - 1)),
            finite.Count
        );
    }

    public override string ToString() =>
        Count switch
        {
            0 => "",
            1 => $"{Mean:F4}",
            _ => $"{Mean:F4} ± {Deviation:F4}",
        };
}
