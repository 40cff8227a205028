using System.CommandLine;
using GenoPheno.Client.Output;
using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tracking.Shipping;

namespace GenoPheno.Client.Commands;

/// <summary>
/// Reads the workspace and starts no silo, so it is quick and never disturbs a live run. Only the scheduler knows what a job waits for.
/// </summary>
internal sealed class StatusVerb : IVerb
{
    private static readonly Argument<string?> Name = new("NAME")
    {
        Description = "A sweep; without it, all are listed",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public Command Describe() => new("status", "Shows the sweeps, or one sweep's experiments") { Name, Flags.Json };

    public async Task<ExitCode> Run(Invocation invocation)
    {
        await invocation.FindWorkspace();
        var name = invocation.Get(Name) is { } asked ? invocation.Workspace.FindSweep(asked).Name : null;
        var cluster = invocation.Cluster is null ? null : await ClusterView.Ask(invocation, name);
        if (name is not null)
        {
            var sweep = SweepView.Read(invocation.Workspace, name);
            ShowSweep(invocation, sweep, cluster, cluster?.Obstacles ?? await ClusterView.ObstaclesInLiveRun(invocation, sweep));
        }
        else
        {
            ShowAll(
                invocation,
                [.. invocation.Workspace.Sweeps().Select(sweep => SweepView.Read(invocation.Workspace, sweep.Name))],
                cluster
            );
        }

        if (!invocation.Get(Flags.Json))
        {
            cluster?.WriteTo(invocation.Terminal);
        }

        return ExitCode.Done;
    }

    private static Dictionary<string, int> Counts(SweepView sweep) =>
        Enum.GetValues<ExperimentStatus>().ToDictionary(status => status.Word(), sweep.Count);

    private static void ShowAll(Invocation invocation, List<SweepView> sweeps, ClusterView? cluster)
    {
        if (invocation.Get(Flags.Json))
        {
            var summaries = sweeps.Select(sweep => new
            {
                sweep.Plan.Name,
                sweep.Status,
                Total = sweep.Experiments.Count,
                Counts = Counts(sweep),
            });
            invocation.Terminal.Json(new { Sweeps = summaries, cluster?.Silos });
        }
        else if (sweeps.Count == 0)
        {
            invocation.Terminal.Result($"No sweeps in {Terminal.Shorten(invocation.Workspace.Root)}.");
        }
        else
        {
            var rows = sweeps.Select(sweep =>
                (string?[])
                    [
                        sweep.Plan.Name,
                        sweep.Status.Word(),
                        $"{sweep.Experiments.Count}",
                        .. Counts(sweep).Values.Select(count => $"{count}"),
                    ]
            );
            new TextTable(["sweep", "status", "experiments", .. Counts(sweeps[0]).Keys], rows).WriteTo(invocation.Terminal);
        }
    }

    private static void ShowSweep(Invocation invocation, SweepView sweep, ClusterView? cluster, Dictionary<string, string> obstacles)
    {
        var experiments = sweep
            .Experiments.Select(experiment =>
            {
                var latest =
                    experiment.Result is null or { BestEpoch: not null } && experiment.Folder.ReadMetrics() is [.., var last] ? last : null;
                return new
                {
                    experiment.Config.Id,
                    experiment.Status,
                    experiment.Config.Parameters,
                    Attempt = experiment.Record?.Attempt ?? 0,
                    latest?.Epoch,
                    ValR2 = Finite(experiment.Result?.ValR2 ?? latest?.ValR2),
                    TestR2 = Finite(experiment.Result?.Environments.Average(environment => environment.TestR2)),
                    experiment.Record?.Silo,
                    experiment.Record?.Device,
                    experiment.Error,
                    Waiting = experiment.Status == ExperimentStatus.Queued
                        ? obstacles.GetValueOrDefault(experiment.Config.Id) ?? AwaitedInputs(experiment, invocation.Workspace)
                        : null,
                };
            })
            .ToList();
        if (invocation.Get(Flags.Json))
        {
            invocation.Terminal.Json(
                new
                {
                    sweep.Plan.Name,
                    sweep.Status,
                    Total = experiments.Count,
                    Counts = Counts(sweep),
                    Experiments = experiments,
                    Mlflow = RunsPage.Recall(sweep.Folder),
                    cluster?.Silos,
                }
            );
            return;
        }

        var axes = sweep.Plan.Columns();
        var rows = sweep.Experiments.Zip(experiments, (view, row) =>
            (string?[])
                [
                    row.Id,
                    .. axes.Select(axis => view.Config[axis]?.Text),
                    row.Status.Word(),
                    $"{row.Attempt}",
                    $"{row.Epoch}",
                    $"{row.ValR2:F4}",
                    $"{row.TestR2:F4}",
                    row.Error ?? row.Waiting,
                ]
        );
        new TextTable(
            ["experiment", .. axes.Select(axis => axis.Name), "status", "attempt", "epoch", "val R²", "test R²", "note"],
            rows
        ).WriteTo(invocation.Terminal);
        var counts = Counts(sweep).Where(count => count.Value > 0).Select(count => $"{count.Value:N0} {count.Key}");
        invocation.Terminal.Result($"\n{sweep.Plan.Name} is {sweep.Status.Word()}: {string.Join(", ", counts)}");
        if (RunsPage.Recall(sweep.Folder) is { } link)
        {
            invocation.Terminal.Result($"MLflow: {Genetics.Wording.Printable(link)}");
        }
    }

    private static string? AwaitedInputs(ExperimentView experiment, Workspace workspace) =>
        experiment.Config.Inputs?.Select(input => input.Id).Where(id => !workspace.Experiment(id).IsFinished).ToList() is [_, ..] awaited
            ? $"builds on {Genetics.Wording.List(awaited, most: 2)}"
            : null;

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;
}
