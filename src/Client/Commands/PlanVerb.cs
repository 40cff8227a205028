using System.CommandLine;
using GenoPheno.Client.Output;
using GenoPheno.Genetics;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Housekeeping;
using GenoPheno.Sweeps.Planning;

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
        using var planning = await CollectionLock.ForPlanning(workspace, invocation.Interrupted);
        var plan = folder.WithTrials(await invocation.Plan(file));
        var unproposed = plan.Unproposed(folder).ToList();
        List(invocation, plan, unproposed.Count);

        // The estimate differs from call to call, so it is kept out of the results.
        var jobs = plan.Experiments.Concat(unproposed).SelectMany(config => plan.AnalysesOf(config).Prepend(new Job(config)));
        var left = jobs.Where(job => !workspace.Job(job.Id).IsFinished).ToList();
        if ((await cpu).Seconds(left) is > 0 and var seconds)
        {
            var unknown = left.Where(job => job.Config.Cost.Slowdown is null).Select(job => job.Config.ModelName).Distinct().ToList();
            var apart = unknown.Count == 0 ? "" : $"; that of {Wording.List(unknown)} cannot be foretold, and comes on top";
            var saving = (plan.Halving is null ? "" : ", less what stops early") + (plan.Finale is null ? "" : ", before the final models");
            invocation.Terminal.Progress($"Estimated CPU time: {TimeLeft.Format(seconds)} on one core of this machine{saving}{apart}");
        }

        return ExitCode.Done;
    }

    private static void List(Invocation invocation, SweepPlan plan, int unproposed)
    {
        var experiments = plan
            .Experiments.Select(config => (Config: config, Done: invocation.Workspace.Experiment(config.Id).IsFinished))
            .ToList();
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
                    UnproposedTrials = unproposed,
                    Undecided = plan.Undecided,
                }
            );
            return;
        }

        var axes = plan.Columns();
        var rows = experiments.Select(each =>
            (string?[])[each.Config.Id, .. axes.Select(axis => each.Config[axis]?.Text), each.Done ? "done" : ""]
        );
        new TextTable(["experiment", .. axes.Select(axis => axis.Name), ""], rows).WriteTo(invocation.Terminal);
        var (count, done) = (experiments.Count, experiments.Count(each => each.Done));
        var more = unproposed > 0 ? $", and {Wording.Count(unproposed, "more trial")} that the search will propose" : "";
        more += plan.Undecided > 0 ? $", and {plan.Undecided:N0} more that will build on the best of these" : "";
        more += plan is { Finale: not null, Finals.Count: 0 } ? ", and then the final models" : "";
        invocation.Terminal.Result($"\n{plan.Name}: {Wording.Count(count, "experiment")}, {done:N0} done, {count - done:N0} to run{more}");
    }
}
