using System.CommandLine;
using GenoPheno.Client.Output;
using GenoPheno.Genetics;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Client.Commands;

internal sealed class PlanVerb : IVerb
{
    public Command Describe() =>
        new("plan", "Checks a sweep file and its data, and lists its experiments; trains nothing")
        {
            Flags.SweepFile,
            Flags.Set,
            Flags.Json,
        };

    public async Task<ExitCode> Run(Invocation invocation)
    {
        var file = await invocation.ReadSweepFile();
        await invocation.FindWorkspace();
        if (invocation.Cluster is not null)
        {
            await using var session = await SweepSession.OnCluster(invocation, file.Name);
            await session.RequireAllowed(file.Data, invocation.Interrupted);
        }

        // Measured meanwhile, since compiling the kernels takes a moment.
        var cpu = Task.Run(() => new CpuTime());
        var (workspace, folder) = (invocation.Workspace, invocation.Workspace.Sweep(file.Name));
        var plan = folder.WithTrials(await invocation.Plan(file));
        var unproposed = plan.Unproposed(folder).ToList();
        var jobs = plan.Experiments.Concat(unproposed).SelectMany(config => plan.AnalysesOf(config).Prepend(new Job(config)));
        var seconds = (await cpu).Seconds(jobs.Where(job => !workspace.Job(job.Id).IsFinished));
        var experiments = plan.Experiments.Select(config => (Config: config, Done: workspace.Experiment(config.Id).IsFinished)).ToList();
        if (invocation.Get(Flags.Json))
        {
            var listed = experiments.Select(each => new
            {
                each.Config.Id,
                each.Config.Parameters,
                each.Done,
            });
            invocation.Terminal.Json(
                new
                {
                    plan.Name,
                    Experiments = listed,
                    UnproposedTrials = unproposed.Count,
                    EstimatedCpuSeconds = Math.Round(seconds, 1),
                }
            );
            return ExitCode.Done;
        }

        var axes = plan.Columns();
        var rows = experiments.Select(each =>
            (string?[])[each.Config.Id, .. axes.Select(axis => each.Config[axis]?.Text), each.Done ? "done" : ""]
        );
        new TextTable(["experiment", .. axes.Select(axis => axis.Name), ""], rows).WriteTo(invocation.Terminal);
        var done = experiments.Count(each => each.Done);
        var more = unproposed.Count > 0 ? $", and {Wording.Count(unproposed.Count, "more trial")} that the search will propose" : "";
        invocation.Terminal.Result(
            $"\n{plan.Name}: {Wording.Count(experiments.Count, "experiment")}, {done:N0} done, {experiments.Count - done:N0} to run{more}"
        );
        if (seconds > 0)
        {
            invocation.Terminal.Result(
                $"CPU time: about {TimeLeft.Format(seconds)} on one core of this machine{(plan.Halving is null ? "" : ", less what stops early")}"
            );
        }

        return ExitCode.Done;
    }
}
