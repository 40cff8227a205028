using GenoPheno.Reports.Drawing;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports.Figures;

/// <summary>What tuning has bought for its compute, and which settings mattered. Validation scores only.</summary>
internal static class SearchFigures
{
    public static IEnumerable<IFigure> Of(SweepView sweep)
    {
        var comparison = new Comparison(sweep);
        var dataAxes = comparison.DataAxes.ToList();
        var contests = ResultRow
            .Of(sweep)
            .DistinctBy(row => row.Experiment.Config.Id)
            .Where(row => sweep.Plan.Tunes(row.Experiment.Config) && row.Experiment.ValR2 is not null)
            .GroupBy(row => row.Experiment.Config.Contest)
            .Select(trials => (Title: Title(trials.First(), dataAxes), Trials: trials.ToList()))
            .ToList();
        if (contests.Count == 0)
        {
            yield break;
        }

        var (shown, remarks) = (contests.Take(Facets.MostPanels).ToList(), Facets.Remarks([], contests.Count));
        var curves = shown.ConvertAll(contest => new Panel(
            contest.Title,
            [new Series(contest.Trials[0].Model, contest.Trials[0].Model, BestSoFar(contest.Trials))],
            null
        ));
        yield return new Figure(
            "search-progress",
            $"The best validation R² so far, against the training time of all trials.{remarks}",
            "Training time (s)",
            "Best validation R²",
            XScale.Plain,
            curves
        )
        {
            IsDense = true,
        };

        foreach (var axis in comparison.ModelAxes)
        {
            var isLog = sweep.Plan.Axes.Any(each => each.Name == axis.Name && each.IsLog);
            var (position, ticks) = Ruler(
                [.. shown.SelectMany(contest => contest.Trials).Select(row => row.ValueOf(axis)).OfType<ParameterValue>().Distinct()],
                isLog
            );
            Cloud Trials(List<ResultRow> trials, ExperimentStatus status) =>
                new(
                    trials[0].Model,
                    [
                        .. trials
                            .Where(row => row.Experiment.Status == status && row.ValueOf(axis) is not null)
                            .Select(row =>
                                (position(row.ValueOf(axis)!.Value), Math.Max(row.Experiment.ValR2!.Value, PanelPainter.LowestShown))
                            ),
                    ],
                    $"{trials[0].Model}, {status.Word()}",
                    IsHollow: status == ExperimentStatus.Stopped
                );
            var panels = shown.ConvertAll(contest => new ScatterPanel(
                contest.Title,
                [Trials(contest.Trials, ExperimentStatus.Finished), Trials(contest.Trials, ExperimentStatus.Stopped)]
            ));
            yield return new ScatterFigure(
                $"search-{axis.Name}",
                $"Each trial's best validation R², against {axis.Name}.{remarks}",
                axis.Label + (isLog ? " (log scale)" : ""),
                "Validation R²",
                panels
            )
            {
                Ticks = ticks,
            };
        }
    }

    // A model of many environments is tuned on all of them at once.
    private static string Title(ResultRow row, List<Parameter> axes) =>
        row.Describe(axes.Except(row.Definition.Has(Models.Abilities.ManyEnvironments) ? [ParameterTable.Environment] : []));

    /// <summary>The corners of a staircase, with all trials' epochs in the order in which they ended.</summary>
    private static List<Point> BestSoFar(List<ResultRow> trials)
    {
        var (corners, seconds) = (new List<Point>(), 0.0);
        foreach (var epoch in trials.SelectMany(row => row.Experiment.Folder.ReadMetrics()).OrderBy(epoch => epoch.Timestamp))
        {
            seconds += epoch.Seconds;
            if (epoch.ValR2 > (corners.Count == 0 ? double.NegativeInfinity : corners[^1].Y.Mean))
            {
                corners.AddRange(corners.Count == 0 ? [] : [corners[^1] with { X = seconds }]);
                corners.Add(new Point(seconds, Spread.Of([epoch.ValR2])));
            }
        }

        return corners.Count == 0 ? [] : [.. corners, corners[^1] with { X = seconds }];
    }

    private static (Func<ParameterValue, double> Position, List<(double, string)>? Ticks) Ruler(List<ParameterValue> values, bool isLog)
    {
        values = [.. values.OrderBy(value => value.Number ?? double.MaxValue)];
        if (values.Exists(value => value.Number is null) || values.Count <= 6)
        {
            return (value => values.IndexOf(value), [.. values.Select((value, index) => ((double)index, value.Text))]);
        }

        if (!isLog || values[0].Number <= 0)
        {
            return (value => value.Number!.Value, null);
        }

        var (low, high) = ((int)Math.Floor(Math.Log10(values[0].Number!.Value)), (int)Math.Ceiling(Math.Log10(values[^1].Number!.Value)));
        double[] steps =
            high - low > 3 ? [1]
            : high - low > 2 ? [1, 3]
            : [1, 2, 5];
        var marks = Enumerable.Range(low, high - low + 1).SelectMany(power => steps.Select(step => step * Math.Pow(10, power)));
        return (value => Math.Log10(value.Number!.Value), [.. marks.Select(mark => (Math.Log10(mark), $"{mark:G4}"))]);
    }
}
