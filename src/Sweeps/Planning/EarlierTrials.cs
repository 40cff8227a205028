using GenoPheno.Genetics;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Search;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Planning;

/// <summary>Lets a search whose space has been edited keep what the sweep has already tried in it.</summary>
internal sealed class EarlierTrials(Workspace workspace, string sweep, IPlanningLog log)
{
    private readonly Lazy<(Dictionary<string, Study> Studies, ILookup<string, ExperimentConfig> ByContest)> _earlier = new(() =>
    {
        var plan = Read(workspace.Sweep(sweep));
        return (plan?.Studies.ToDictionary(study => study.Key) ?? [], (plan?.Experiments ?? []).ToLookup(experiment => experiment.Contest));
    });

    private bool _hasTold;

    public Study Keep(Study study)
    {
        // The same search again must have the same trials, whatever has been run since.
        if (_earlier.Value.Studies.TryGetValue(study.Key, out var same))
        {
            return study with { Kept = same.Kept };
        }

        var tried = _earlier.Value.ByContest[study.Template.Contest].Where(experiment => workspace.Experiment(experiment.Id).Exists);
        var kept = tried.Select(study.PointOf).OfType<Parameters.ParameterValue[]>().DistinctBy(Sampler.Key).ToList();
        if (kept.Count > 0 && !_hasTold)
        {
            _hasTold = true;
            var advice = kept.Count >= study.Budget ? "; raise search.trials to try more" : "";
            log.Progress(
                $"The search keeps {Wording.Count(kept.Count, "earlier trial")} in its space, which count toward its {study.Budget:N0}{advice}"
            );
        }

        return study with { Kept = kept.Count > 0 ? kept : null };
    }

    // Running the sweep file again is how a damaged plan is mended, so that must not depend on it.
    private static SweepPlan? Read(SweepFolder folder)
    {
        try
        {
            return folder.Exists ? folder.ReadPlan() : null;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }
}
