namespace GenoPheno.Sweeps.Search;

/// <param name="FirstRung">These models can sit at the linear model's R² for 15 epochs before they climb.</param>
/// <param name="Reduction">One in this many goes on from a rung, and the next rung lies this many times further.</param>
public sealed record HalvingRule(int FirstRung = 25, int Reduction = 3);

/// <summary>
/// Asynchronous successive halving (Li et al. 2020) among experiments on the same data. Each trains to a rung and pauses, and goes on
/// once its best validation R² so far is among the best at that rung. Nothing here is stored: it all follows from the learning curves.
/// An experiment that starts slowly and would end well can lose.
/// </summary>
public sealed class SuccessiveHalving(HalvingRule rule)
{
    private readonly Dictionary<string, Entrant> _entrants = [];

    /// <summary>The epoch at which an experiment pauses, unless it ends before.</summary>
    public long PauseAt(string id) => Rung(_entrants[id].Level);

    /// <param name="curve">Validation R² by epoch, so far.</param>
    /// <param name="hasFinished">Then its best score stands at every later rung too.</param>
    public void Record(string id, IReadOnlyList<double> curve, bool hasFinished = false, bool hasFailed = false)
    {
        var level = _entrants.GetValueOrDefault(id)?.Level ?? 0;
        while (Rung(level) < curve.Count)
        {
            level++;
        }

        // Max passes over NaN unless there is nothing else.
        var reached = hasFinished || Rung(level) == curve.Count ? level + 1 : level;
        double[] scores = [.. Enumerable.Range(0, reached).Select(rung => curve.Take((int)Rung(rung)).DefaultIfEmpty(double.NaN).Max())];
        _entrants[id] = new Entrant(level, hasFailed ? [.. Enumerable.Repeat(double.NaN, level + 1)] : scores, hasFinished, hasFailed);
    }

    /// <param name="moreWillEnter">Once none will, and a rung is complete, its share is rounded up, so that the best always
    /// finishes.</param>
    /// <returns>The experiments that may now go on.</returns>
    public List<string> Promote(bool moreWillEnter)
    {
        var promoted = new List<string>();
        for (var level = 0; _entrants.Values.Any(entrant => entrant.Level >= level); level++)
        {
            var field = _entrants.Where(entry => entry.Value.ScoreAt(level) is not null).ToList();
            var isComplete = !moreWillEnter && !_entrants.Values.Any(entrant => entrant.IsTraining && entrant.Level <= level);
            var places = (field.Count + (isComplete ? rule.Reduction - 1 : 0)) / rule.Reduction;
            var winners = field
                .Where(entry => entry.Value.ScoreAt(level) is not double.NaN)
                .OrderByDescending(entry => entry.Value.ScoreAt(level))
                .Take(places);
            foreach (
                var (id, entrant) in winners.Where(entry =>
                    entry.Value is { HasFinished: false, HasFailed: false } && entry.Value.Level == level
                )
            )
            {
                _entrants[id] = entrant with { Level = level + 1 };
                promoted.Add(id);
            }
        }

        return promoted;
    }

    private long Rung(int level) => (long)Math.Min(rule.FirstRung * Math.Pow(rule.Reduction, level), int.MaxValue);

    /// <param name="Level">The rung that it may train to.</param>
    /// <param name="Scores">At the rungs that it has reached.</param>
    private sealed record Entrant(int Level, double[] Scores, bool HasFinished, bool HasFailed)
    {
        public bool IsTraining => Scores.Length <= Level;

        public double? ScoreAt(int level) =>
            level < Scores.Length ? Scores[level]
            : HasFinished ? Scores[^1]
            : null;
    }
}
