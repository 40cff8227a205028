using GenoPheno.Models;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Search;

/// <summary>
/// What a sweep wants run as results come in: analyses of finished experiments, new trials, longer training for the promising, and
/// the experiments that build on others. It is rebuilt from the workspace, where it stores only what it chose, so it survives any crash.
/// </summary>
public sealed class Agenda
{
    private readonly Workspace _workspace;
    private readonly SweepPlan _plan;
    private readonly TrialHistory _history;
    private readonly Dictionary<string, ExperimentConfig> _experiments = [];
    private readonly Dictionary<string, double> _scores = [];
    private readonly Dictionary<string, SuccessiveHalving> _contests = [];
    private readonly Dictionary<string, SuccessiveHalving> _contestOf = [];
    private readonly List<OpenStudy> _studies;
    private readonly Builder _builder;
    private bool _isSaved = true;

    public Agenda(Workspace workspace, SweepPlan plan)
    {
        (_workspace, _plan, _history) = (workspace, plan, workspace.Sweep(plan.Name).ReadTrials());
        _builder = new Builder(workspace, plan);
        _studies =
        [
            .. plan.Studies.Select(study => new OpenStudy(
                study,
                [.. study.Points(_history).Select(point => (study.Trial(point).Id, point))]
            )),
        ];
        plan.Experiments.ToList().ForEach(config => Enter(config, Read(config)));
        _contests.Keys.ToList().ForEach(contest => Promote(contest));
    }

    public int Unproposed => _studies.Sum(open => open.Left);

    /// <summary>The experiments that it has yet to hand out.</summary>
    internal int Withheld => Unproposed + _builder.Waiting;

    internal int UnproposedOf(Func<Model, bool> counts) =>
        _studies.Where(open => counts(open.Study.Template.Definition)).Sum(open => open.Left);

    /// <summary>Null for a job that runs to its end.</summary>
    public int? PauseAt(string id) =>
        _plan.Halving is not null
        && _experiments.GetValueOrDefault(id) is { } config
        && config.Definition.Has(Abilities.Epochs)
        && _contestOf.GetValueOrDefault(id)?.PauseAt(id) is { } epoch
        && epoch < (config.Count(ParameterTable.Epochs) ?? int.MaxValue)
            ? (int)epoch
            : null;

    /// <summary>
    /// The next trial of the search that is furthest behind. It is asked for as late as possible, so that it knows the most.
    /// </summary>
    public List<Job> Propose()
    {
        var open = _studies.MaxBy(study => study.Left)!;
        if (
            open.Study.Sampler.Tpe([
                .. open.Trials.Select(trial => new Observation(trial.Point, _scores.GetValueOrDefault(trial.Id, double.NaN))),
            ])
            is not { } point
        )
        {
            open.IsUsedUp = true;
            return Promote(open.Contest);
        }

        var config = open.Study.Trial(point);
        var curve = Read(config);
        open.Trials.Add((config.Id, point));
        _history.Points[open.Study.Key] = [.. _history.Points.GetValueOrDefault(open.Study.Key) ?? [], point];
        _isSaved = false;
        Save();
        Enter(config, curve);
        return [new Job(config), .. Promote(open.Contest)];
    }

    /// <summary>The experiments whose inputs have all ended. To be asked only while no job is queued and no trial is left.</summary>
    /// <param name="running">The ids of the sweep's jobs that have not ended.</param>
    internal List<Job> Build(IEnumerable<string> running)
    {
        var built = _builder.Build(running);
        built.ForEach(config => Enter(config, curve: null));
        return built.ConvertAll(config => new Job(config));
    }

    /// <summary>Hears that a job has finished, failed or paused, and gives those that may now be able to run.</summary>
    public List<Job> After(string id, ExperimentStatus status) => After(id, status, pausedAt: 0, mustAgree: false)!;

    /// <inheritdoc cref="After(string, ExperimentStatus)"/>
    /// <param name="pausedAt">The epochs that the outcome says a paused experiment has trained.</param>
    /// <returns>Null, with nothing decided, while the experiment's files show less than its outcome and <paramref
    /// name="mustAgree"/>.</returns>
    internal List<Job>? After(string id, ExperimentStatus status, int pausedAt, bool mustAgree)
    {
        if (_experiments.GetValueOrDefault(id) is not { } config)
        {
            return [];
        }

        var curve = Read(config);
        if (mustAgree && curve is not null && (status == ExperimentStatus.Finished ? !curve.HasFinished : curve.Scores.Count < pausedAt))
        {
            return null;
        }

        if (!_builder.Hear(config, status) && mustAgree)
        {
            return null;
        }

        Enter(config, curve, hasFailed: status == ExperimentStatus.Failed);

        // One that has paused beyond its rung, on a checkpoint that it inherited, now has the next rung to train to.
        var own = status == ExperimentStatus.Finished ? _plan.AnalysesOf(config) : [new Job(config)];
        return [.. own, .. curve is null ? [] : Promote(config.Contest)];
    }

    /// <summary>
    /// Stores the proposals, unless that is done. A failure is left for the next call; if the disk stays full, the trial fails and says so.
    /// </summary>
    internal void Save()
    {
        try
        {
            if (!_isSaved)
            {
                _workspace.Sweep(_plan.Name).Write(_history);
                _isSaved = true;
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Still unsaved.
        }
    }

    /// <summary>Validation scores, and nothing else: the test set steers nothing. It may throw, so it comes before any change.</summary>
    /// <returns>Null where the experiment's scores steer nothing.</returns>
    private Curve? Read(ExperimentConfig config)
    {
        if (!_plan.Tunes(config))
        {
            return null;
        }

        var folder = _workspace.Experiment(config.Id);
        var (result, epochs) = (folder.ReadResult(), folder.ReadMetrics());
        var scores = Enumerable.Repeat(double.NaN, epochs.Select(epoch => epoch.Epoch).DefaultIfEmpty().Max()).ToList();
        epochs.ToList().ForEach(epoch => scores[epoch.Epoch - 1] = epoch.ValR2);
        return new Curve(result is not null, scores, result?.ValR2 ?? scores.DefaultIfEmpty(double.NaN).Max());
    }

    private void Enter(ExperimentConfig config, Curve? curve, bool hasFailed = false)
    {
        _experiments[config.Id] = config;
        _builder.Enter(config);
        if (curve is null)
        {
            return;
        }

        _scores[config.Id] = hasFailed ? double.NaN : curve.Best;
        if (_plan.Halving is { } rule)
        {
            _contests.TryAdd(config.Contest, new SuccessiveHalving(rule));
            (_contestOf[config.Id] = _contests[config.Contest]).Record(config.Id, curve.Scores, curve.HasFinished, hasFailed);
        }
    }

    private List<Job> Promote(string contest) =>
        _contests
            .GetValueOrDefault(contest)
            ?.Promote(moreWillEnter: _studies.Exists(open => open.Left > 0 && open.Contest == contest))
            .ConvertAll(id => new Job(_experiments[id]))
        ?? [];

    /// <param name="Scores">By epoch; NaN for one that was not reported.</param>
    /// <param name="Best">Once it has finished, as the product scored it.</param>
    private sealed record Curve(bool HasFinished, List<double> Scores, double Best);

    private sealed record OpenStudy(Study Study, List<(string Id, ParameterValue[] Point)> Trials)
    {
        public string Contest { get; } = Study.Template.Contest;

        public bool IsUsedUp { get; set; }

        public int Left => IsUsedUp ? 0 : Study.Budget - Trials.Count;
    }
}
