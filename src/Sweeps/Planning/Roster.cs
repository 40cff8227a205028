using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models.Combining;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Search;

namespace GenoPheno.Sweeps.Planning;

/// <summary>Collects what the points of a grid stand for: experiments, searches, and experiments that build on those.</summary>
/// <param name="shared">What all experiments have of the data.</param>
internal sealed class Roster(SweepFile file, SweepData data, DataReference shared, EarlierTrials earlier)
{
    private readonly OrderedDictionary<string, ExperimentConfig> _experiments = [];
    private readonly OrderedDictionary<string, Study> _studies = [];
    private readonly OrderedDictionary<string, (ExperimentConfig Template, List<string> Contests)> _borrowers = [];
    private readonly OrderedDictionary<string, (ExperimentConfig Template, Place Place)> _blends = [];
    private readonly HashSet<string> _askedFor = [];

    public void Add(GridPoint point)
    {
        var model = point.Values[ParameterTable.Model];
        switch (file.Catalogue.Named(model.Value.Text))
        {
            case CombiningModel { Base: { } parameter }:
                AddBorrower(point, parameter);
                break;
            case CombiningModel:
                var template = Resolve(point.Values);
                _blends[template.Id] = (template, model.Place);
                break;
            default:
                _askedFor.UnionWith(AddPlain(point).Select(experiment => experiment.Id));
                break;
        }
    }

    public List<Study> Studies() => [.. _studies.Values];

    public List<ExperimentConfig> Experiments(List<Dependent> dependents) =>
        [.. _experiments.Values, .. dependents.Select(dependent => dependent.Foreseen).OfType<ExperimentConfig>()];

    /// <summary>The contests that are in the sweep only as the base of a borrowing model.</summary>
    public HashSet<string> Supporting() =>
        _borrowers.Count == 0
            ? []
            : [.. _borrowers.Values.SelectMany(borrower => borrower.Contests).Except(_askedFor.Select(id => _experiments[id].Contest))];

    /// <summary>Borrowers come first, since a blend may build on them.</summary>
    public List<Dependent> Dependents()
    {
        if (_borrowers.Count + _blends.Count == 0)
        {
            return [];
        }

        var members = _experiments.Values.Select(config => (config.Contest, Member: new Member(config.Id, config)))
            .Concat(_studies.Values.Select(study => (study.Template.Contest, Member: new Member($"{study.Key} {study.Budget}", null))))
            .ToList();
        var byContest = members.ToLookup(entry => entry.Contest, entry => entry.Member);
        var borrowers = _borrowers.Values.Select(borrower => Depend(borrower.Template, borrower.Contests, byContest)).ToList();
        members.AddRange(borrowers.Select(borrower => (borrower.Template.Contest, new Member(borrower.Key, borrower.Foreseen))));
        byContest = members.ToLookup(entry => entry.Contest, entry => entry.Member);

        var rivals = _experiments.Values.Where(config => _askedFor.Contains(config.Id))
            .Concat(borrowers.Select(borrower => borrower.Template))
            .SelectMany(config => config.Environments.Select(environment => (Data: DataOf(config, environment), config.Contest)))
            .Distinct()
            .ToLookup(rival => rival.Data, rival => rival.Contest);
        var blends = _blends.Values.Select(blend =>
            rivals[DataOf(blend.Template, blend.Template.Environments[0])].ToList() is [_, ..] contests
                ? Depend(blend.Template, contests, byContest)
                : throw new InputException(
                    blend.Place,
                    $"{blend.Template.ModelName} blends the sweep's other models on the same data, and there are none"
                )
        );
        return [.. borrowers, .. blends];
    }

    /// <summary>Differs whenever the sweep's experiments do.</summary>
    public string Signature(List<Dependent> dependents) =>
        new ContentHash()
            .Add(_experiments.Keys)
            .Add(_studies.Values.Select(study => $"{study.Key} {study.Budget}"))
            .Add(dependents.Select(dependent => dependent.Key))
            .ToString();

    private static Dependent Depend(ExperimentConfig template, List<string> contests, ILookup<string, Member> members)
    {
        var key = new ContentHash().Add(template.Id).Add(contests.SelectMany(contest => members[contest]).Select(member => member.Key));
        var only = contests.Select(contest => members[contest].ToList() is [var one] ? one.Config : null).ToList();
        return new Dependent(key.ToString(), template, contests) { Foreseen = only.Contains(null) ? null : template.On(only!) };
    }

    /// <summary>The same for experiments of any model that predict an environment from the same individuals and loci.</summary>
    private static string DataOf(ExperimentConfig config, string environment)
    {
        var ofData = config.Parameters.Where(parameter =>
            ParameterTable.Find(parameter.Key) is { ConfiguresModel: false } known
            && known != ParameterTable.Model
            && known != ParameterTable.Environment
        );
        return ExperimentConfig.Create(ofData.ToDictionary(), config.Data with { Environments = [new(environment, null)] }, 0).Id;
    }

    private ExperimentConfig Resolve(Dictionary<Parameter, Placed<ParameterValue>> values) =>
        new PointResolver(data, shared, file.Catalogue.Named(values[ParameterTable.Model].Value.Text), values, file).Resolve();

    private List<ExperimentConfig> AddPlain(GridPoint point)
    {
        var study = point.Searched.Count == 0 ? null : earlier.Keep(Searches.StudyOf(point, file.Search!, Resolve));
        List<ExperimentConfig> added = [.. study?.Trials(history: null) ?? [Resolve(point.Values)]];
        _ = study is not null && _studies.TryAdd(study.Key, study);
        added.ForEach(experiment => _experiments.TryAdd(experiment.Id, experiment));
        return added;
    }

    private void AddBorrower(GridPoint point, Parameter parameter)
    {
        var named = point.Values.GetValueOrDefault(parameter) ?? new(parameter.Default!.Value, file.Place);
        var model = Grid.BaseNamed(named, parameter, file);
        var template = Resolve(new(point.Values, point.Values.Comparer) { [parameter] = named with { Value = model.Name } });
        var bases = data.Environments.Except(template.Environments)
            .SelectMany(environment => Grid.PointsOfBase(point, model, environment, file))
            .SelectMany(AddPlain)
            .ToList();
        var fault =
            bases.Count == 0 ? "needs other environments than the held-out one"
            : bases.Exists(other => other.Data.Loci != template.Data.Loci)
                ? "needs the same loci in every environment, which pick: causal does not give"
            : null;
        if (fault is not null)
        {
            throw new InputException(point.Values[ParameterTable.Model].Place, $"{template.ModelName} {fault}");
        }

        _borrowers[template.Id] = (template, [.. bases.Select(other => other.Contest).Distinct()]);
    }

    /// <summary>What stands in a contest.</summary>
    /// <param name="Config">Null where that is not one known experiment.</param>
    private sealed record Member(string Key, ExperimentConfig? Config);
}
