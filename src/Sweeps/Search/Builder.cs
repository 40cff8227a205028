using GenoPheno.Sweeps.Comparing;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Search;

/// <summary>
/// The part of an agenda that holds back the experiments that build on others, final models among them, and chooses their inputs by
/// validation. Where an input has failed, the experiment is handed out all the same: it then fails with that reason, and `retry` and
/// `status` need know nothing of this.
/// </summary>
internal sealed class Builder(Workspace workspace, SweepPlan plan)
{
    private readonly List<Dependent> _undecided = [.. plan.Dependents];
    private readonly Dictionary<string, OrderedDictionary<string, Ended>> _byContest = [];
    private readonly Dictionary<string, string> _contestOf = plan.Dependents.ToDictionary(
        each => each.Template.Id,
        each => each.Template.Contest
    );
    private readonly HashSet<string> _ended = [];
    private readonly Choices _choices = new([], []);
    private List<ExperimentConfig> _chosen = [];
    private Finale? _finale = plan.Finale;

    public int Waiting => _undecided.Count + _chosen.Count + (_finale is null ? 0 : 1);

    /// <summary>Tells it of an experiment that may run.</summary>
    public void Enter(ExperimentConfig config)
    {
        if (Waiting > 0 && !_contestOf.ContainsKey(config.Id))
        {
            _contestOf[config.Id] = config.Contest;
        }
    }

    /// <returns>False where it is said to have finished, and its result cannot be seen.</returns>
    public bool Hear(ExperimentConfig config, ExperimentStatus status)
    {
        if (Waiting == 0)
        {
            return true;
        }

        _ended.Add(config.Id);
        var result = status == ExperimentStatus.Finished ? workspace.Experiment(config.Id).ReadResult() : null;
        var contest = _contestOf.GetValueOrDefault(config.Id) ?? config.Contest;
        _byContest.TryAdd(contest, []);
        _byContest[contest][config.Id] = new Ended(config, result, status == ExperimentStatus.Failed);
        return result is not null || status != ExperimentStatus.Finished;
    }

    /// <inheritdoc cref="Agenda.Build"/>
    public List<ExperimentConfig> Build(IEnumerable<string> running)
    {
        var busy = running.Select(_contestOf.GetValueOrDefault).OfType<string>().ToHashSet();
        var isAllDone = busy.Count + _undecided.Count == 0;
        busy.UnionWith(_undecided.Select(dependent => _contestOf[dependent.Template.Id]));
        if (_undecided.FindAll(dependent => !dependent.Contests.Any(busy.Contains)) is [_, ..] ready)
        {
            ready.ForEach(dependent => _choices.Built[dependent.Key] = Decide(dependent));
            Record();
            _undecided.RemoveAll(dependent => _choices.Built.ContainsKey(dependent.Key));
            return ready.ConvertAll(dependent => _choices.Built[dependent.Key]);
        }

        if (isAllDone && _finale is { } finale)
        {
            var finals = _choices.Finals[finale.Key] = Winners()
                .ToDictionary(winner => winner.Environment, winner => finale.For(winner.Config));
            Record();
            (_chosen, _finale) = ([.. finals.Values.SelectMany(final => final.WithItsInputs()).DistinctBy(config => config.Id)], null);
        }

        var due = _chosen.FindAll(config => config.Inputs?.All(input => _ended.Contains(input.Id)) ?? true);
        _chosen.RemoveAll(due.Contains);
        return due;
    }

    private ExperimentConfig Decide(Dependent dependent)
    {
        double Score(Ended ended) =>
            ended.Result?.Environments is not { } scores ? double.NaN
            : (scores.FirstOrDefault(score => score.Name == dependent.Template.Environments[0]) ?? scores[0]).ValR2;

        // The id breaks ties, so that the order in which they ended has no say.
        ExperimentConfig Best(string contest) =>
            _byContest[contest].Values.OrderByDescending(ended => (ended.Result is not null, Score(ended), ended.HasFailed))
                .ThenBy(ended => ended.Config.Id, StringComparer.Ordinal)
                .First()
                .Config;
        return dependent.Template.On([.. dependent.Contests.Select(Best)]);
    }

    /// <summary>Where an environment has several settings of the data, the one with the most values, and then the best score.</summary>
    private IEnumerable<Run> Winners()
    {
        static int Size(Contender winner, Parameter size) => winner.Best.Config.Count(size) ?? int.MaxValue;
        static (bool, int, int, double) Merit(Contender winner) =>
            (winner.IsComplete, Size(winner, ParameterTable.TrainSize), Size(winner, ParameterTable.HeldOutSize), winner.ValR2);
        var finished = _byContest.Values.SelectMany(members => members.Values).Where(ended => ended.Result is not null);
        return new Standings(plan, finished.Select(ended => (ended.Config, ended.Result!)))
            .Rankings.GroupBy(ranking => ranking.Environment)
            .Select(rankings => rankings.Select(ranking => ranking.Contenders[0]).MaxBy(Merit)!.Best);
    }

    // Before anything changes, so that a failure to write is simply tried again. On a full disk the job will fail, and say so.
    private void Record()
    {
        try
        {
            var stored = workspace.Sweep(plan.Name).ReadChoices();
            var later = plan
                .Dependents.Where(dependent => !_choices.Built.ContainsKey(dependent.Key))
                .Select(dependent => dependent.Key)
                .ToHashSet();
            var built = _choices.Built.Concat(stored.Built.Where(entry => later.Contains(entry.Key))).ToDictionary();
            workspace.Sweep(plan.Name).Write(new Choices(built, _choices.Finals.Count > 0 ? _choices.Finals : stored.Finals));
        }
        catch (IOException error) when (Genetics.Storage.Volume.IsFull(error))
        {
            // Readers will miss it until the sweep is run again.
        }
    }

    private sealed record Ended(ExperimentConfig Config, ExperimentResult? Result, bool HasFailed);
}
