using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Reports.Drawing;

/// <summary>Where each value of a parameter lies along the horizontal axis.</summary>
/// <param name="Positions">Empty for a plain numeric axis.</param>
/// <param name="IsCategorical">Drawn as bars.</param>
internal sealed record XScale(IReadOnlyDictionary<ParameterValue, double> Positions, bool IsCategorical = false, bool IsLog = false)
{
    private const double WideRange = 50;

    public static XScale Plain { get; } = new(new Dictionary<ParameterValue, double>());

    public static XScale Of(Parameter parameter, IReadOnlyList<ResultRow> rows, bool isLog, bool namesAreNumbers = false)
    {
        var numbers = rows.Where(row => row.ValueOf(parameter) is not null)
            .GroupBy(row => row.ValueOf(parameter)!.Value)
            .ToDictionary(
                group => group.Key,
                group => group.Key.Number ?? (namesAreNumbers ? Domain.ParseNumber(group.Key.Text) : null) ?? SizeOfAll(parameter, group)
            );
        if (numbers.Values.Any(double.IsNaN))
        {
            return new XScale(
                numbers
                    .Keys.OrderBy(value => value.Number ?? double.MaxValue)
                    .Index()
                    .ToDictionary(entry => entry.Item, entry => (double)entry.Index),
                IsCategorical: true
            );
        }

        var positive = numbers.Values.Where(number => number > 0).Order().ToList();
        if (positive.Count < 2 || !(isLog || IsGeometric(positive)))
        {
            return new XScale(numbers);
        }

        // Zero has no logarithm, and transfer curves start there; it gets a place of its own at the left.
        var zero = Math.Log10(positive[0]) - (Math.Log10(positive[^1] / positive[0]) / Math.Max(positive.Count - 1, 3));
        return new XScale(numbers.ToDictionary(entry => entry.Key, entry => entry.Value > 0 ? Math.Log10(entry.Value) : zero), IsLog: true);
    }

    /// <summary>A list such as 10, 100, 1000 is a log axis though the file does not say so.</summary>
    private static bool IsGeometric(List<double> sorted) =>
        sorted.Count > 2 && sorted[^1] >= WideRange * sorted[0] && sorted[(sorted.Count - 1) / 2] < 0.2 * sorted[^1];

    private static double SizeOfAll(Parameter parameter, IEnumerable<ResultRow> rows) =>
        parameter == ParameterTable.TrainSize ? rows.Max(row => row.Experiment.Config.TrainingIndividuals)
        : parameter == ParameterTable.HeldOutSize ? rows.Max(row => row.Scores!.NTrain + row.Scores.NValidation)
        : double.NaN;
}
