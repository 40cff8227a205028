using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Search;

/// <summary>
/// What a sweep wants run as results come in: analyses of finished experiments, new trials, and longer training for the promising.
/// It is rebuilt from the workspace, where it stores only the proposed points, so it survives any crash.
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

    public Agenda(Workspace workspace, SweepPlan plan)
    {
        (_workspace, _plan, _history) = (workspace, plan, workspace.Sweep(plan.Name).ReadTrials());
        _studies =
        [
            .. plan.Studies.Select(study => new OpenStudy(
                study,
                [.. study.Points(_history).Select(point => (study.Trial(point).Id, point))]
            )),
        ];
        plan.Experiments.ToList().ForEach(Enter);
        _contests.Keys.ToList().ForEach(contest => Promote(contest));
    }

    public int Unproposed => _studies.Sum(open => open.Left);

    /// <summary>Null for a job that runs to its end.</summary>
    public int? PauseAt(string id) =>
        _plan.Halving is not null
        && _experiments.GetValueOrDefault(id) is { Model.IsAttention: true } config
        && _contestOf[id].PauseAt(id) is var epoch
        && epoch < config.Count(ParameterTable.Epochs)
            ? (int)epoch
            : null;

    /// <summary>The next trial of the search that is furthest behind. It is asked for as late as possible, so that it knows the most.</summary>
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
        open.Trials.Add((config.Id, point));
        _history.Points[open.Study.Key] = [.. _history.Points.GetValueOrDefault(open.Study.Key) ?? [], point];
        try
        {
            _workspace.Sweep(_plan.Name).Write(_history);
        }
        catch (IOException)
        {
            // The next proposal writes it all again; if the disk stays full, the trial fails and says so.
        }

        Enter(config);
        return [new Job(config), .. Promote(open.Contest)];
    }

    /// <summary>Hears that a job has finished, failed or paused, and gives those that may now be able to run.</summary>
    public List<Job> After(string id, ExperimentStatus status)
    {
        if (_experiments.GetValueOrDefault(id) is not { } config)
        {
            return [];
        }

        // One that has paused beyond its rung, on a checkpoint that it inherited, now has the next rung to train to.
        var own = status == ExperimentStatus.Finished ? _plan.AnalysesOf(config) : [new Job(config)];
        return [.. own, .. Observe(config, status == ExperimentStatus.Failed) ? Promote(config.Contest) : []];
    }

    private void Enter(ExperimentConfig config)
    {
        _experiments[config.Id] = config;
        Observe(config, hasFailed: false);
    }

    /// <returns>Whether the experiment's scores steer anything.</returns>
    private bool Observe(ExperimentConfig config, bool hasFailed)
    {
        if (!config.Model.IsAttention || !_plan.IsTuning)
        {
            return false;
        }

        // Validation scores, and nothing else: the test set steers nothing.
        var folder = _workspace.Experiment(config.Id);
        var (hasFinished, curve) = (folder.IsFinished, folder.ReadMetrics().Select(epoch => epoch.ValR2).ToList());
        _scores[config.Id] = hasFailed ? double.NaN : curve.DefaultIfEmpty(double.NaN).Max();
        if (_plan.Halving is { } rule)
        {
            _contests.TryAdd(config.Contest, new SuccessiveHalving(rule));
            (_contestOf[config.Id] = _contests[config.Contest]).Record(config.Id, curve, hasFinished, hasFailed);
        }

        return true;
    }

    private List<Job> Promote(string contest) =>
        _contests
            .GetValueOrDefault(contest)
            ?.Promote(moreWillEnter: _studies.Exists(open => open.Left > 0 && open.Contest == contest))
            .ConvertAll(id => new Job(_experiments[id]))
        ?? [];

    private sealed record OpenStudy(Study Study, List<(string Id, ParameterValue[] Point)> Trials)
    {
        public string Contest { get; } = Study.Template.Contest;

        public bool IsUsedUp { get; set; }

        public int Left => IsUsedUp ? 0 : Study.Budget - Trials.Count;
    }
}
