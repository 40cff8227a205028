using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Search;

namespace GenoPheno.Sweeps.Planning;

/// <summary>Makes a study of a point of the grid that has axes to search.</summary>
internal static class Searches
{
    public static Study StudyOf(
        GridPoint point,
        SearchSpec search,
        Func<Dictionary<Parameter, Placed<ParameterValue>>, ExperimentConfig> resolve
    )
    {
        // The checks against the data all set lower limits, so they hold for every trial if they hold beside the least values.
        var axes = point
            .Searched.Select(axis => axis with { Values = [.. axis.Values.OrderBy(value => value.Value.Number ?? double.MaxValue)] })
            .OrderBy(axis => axis.Parameter.Name, StringComparer.Ordinal)
            .ToList();
        var least = point.Values.Concat(axes.Select(axis => KeyValuePair.Create(axis.Parameter, axis.Values[0]))).ToDictionary();
        foreach (
            var (parameter, word) in axes.SelectMany(axis =>
                axis.Values.Where(value => value.Value.Number is null).Select(value => (axis.Parameter, value))
            )
        )
        {
            resolve(new(least) { [parameter] = word });
        }

        var space = axes.ConvertAll(axis =>
            axis.IsContinuous
                ? new Dimension(
                    axis.Parameter.Name,
                    [],
                    axis.Values[0].Value.Number!.Value,
                    axis.Values[1].Value.Number!.Value,
                    axis.IsLog,
                    axis.IsWhole || axis.Parameter.Domain.IsInteger
                )
                : new Dimension(axis.Parameter.Name, [.. axis.Values.Select(value => value.Value)])
        );
        var budget = (int)Math.Min(search.Trials, Dimension.SizeOf(space));
        return new Study(resolve(least), space, budget, search.IsTpe ? Math.Min(budget, Sampler.StartupTrials) : budget);
    }
}
