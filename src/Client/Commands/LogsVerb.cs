using System.CommandLine;
using GenoPheno.Genetics;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Client.Commands;

internal sealed class LogsVerb : IVerb
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(300);

    private static readonly Argument<string> Experiment = new("EXPERIMENT")
    {
        Description = "The start of its id, as `status NAME` shows it; ID.effects is that analysis",
    };

    private static readonly Option<bool> Follow = new("--follow", "-f") { Description = "Goes on printing until the experiment has ended" };

    public Command Describe() => new("logs", "Prints an experiment's log") { Experiment, Follow };

    public async Task<ExitCode> Run(Invocation invocation)
    {
        await invocation.FindWorkspace();
        var workspace = invocation.Workspace;
        var (start, analysis) = Job.Parse(Path.GetFileName(Path.TrimEndingDirectorySeparator(invocation.Get(Experiment))));
        var id = Find(workspace, start);
        var names = Sweeps.Analyses.Analysis.All.Select(known => known.Name).ToList();
        var folder =
            analysis is null ? workspace.Experiment(id)
            : names.Contains(analysis) ? workspace.Experiment(id).Analysis(analysis)
            : throw new InputException($"no analysis {Wording.Quote(analysis)}; {Wording.Suggest(analysis, names)}");
        var sweeps = invocation.Get(Follow)
            ? workspace.Sweeps().Where(sweep => sweep.ReadPlan().Experiments.Any(each => each.Id == id)).ToList()
            : [];
        var printed = 0;
        for (var isLast = false; !isLast; await Task.Delay(isLast ? TimeSpan.Zero : LookEvery, invocation.Interrupted))
        {
            isLast =
                folder.IsFinished
                || folder.ReadRecord()?.Status == ExperimentStatus.Failed
                || !sweeps.Exists(sweep => IsLive(workspace, sweep));

            // A new attempt's log starts with the old one's lines.
            foreach (var line in folder.ReadLog().Split('\n')[..^1].Skip(printed))
            {
                invocation.Terminal.Result(Wording.Printable(line.Replace('\t', ' ')));
                printed++;
            }
        }

        // A worker that was killed could not write why.
        if (folder.ReadRecord() is { Status: ExperimentStatus.Failed, Error: { } error })
        {
            invocation.Terminal.Progress($"It has failed: {error}");
        }
        else if (printed == 0)
        {
            invocation.Terminal.Progress($"{id} has no log yet.");
        }

        return ExitCode.Done;
    }

    // A cancelled sweep stays open until its workers have stopped.
    private static bool IsLive(Workspace workspace, SweepFolder sweep) =>
        sweep.ReadRecord() is { OnCluster: true } record
            ? record.IsOpen || record.AwaitsCluster
            : WorkspaceLock.Holder(workspace)?.Sweep == sweep.Name;

    private static string Find(Workspace workspace, string start)
    {
        List<string> Matching(IEnumerable<string> ids) =>
            [
                .. ids.Where(id =>
                        start.Length > 0 && ExperimentConfig.IsId(id) && id.StartsWith(start, StringComparison.OrdinalIgnoreCase)
                    )
                    .Distinct()
                    .Order(),
            ];
        var stored = workspace.Volume.Has(workspace.Store.ExperimentsFolder)
            ? Directory.GetDirectories(workspace.Store.ExperimentsFolder)
            : [];
        var found = Matching(stored.Select(path => Path.GetFileName(path))) is [_, ..] started
            ? started
            : Matching(workspace.Sweeps().SelectMany(sweep => sweep.ReadPlan().Experiments).Select(config => config.Id));
        return found switch
        {
            [var only] => only,
            [] => throw new InputException(
                $"no experiment's id in {workspace.Root} starts with {Wording.Quote(start)}; `genopheno status NAME` lists them"
            ),
            _ => throw new InputException($"{Wording.Quote(start)} starts {Wording.Count(found.Count, "id")}: {Wording.List(found)}"),
        };
    }
}
