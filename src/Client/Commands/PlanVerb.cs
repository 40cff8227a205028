using System.CommandLine;
using GenoPheno.Client.Output;
using GenoPheno.Genetics;

namespace GenoPheno.Client.Commands;

internal sealed class PlanVerb : IVerb
{
    public Command Describe() => new("plan", "Checks a sweep file and its data, and lists its experiments; trains nothing") { Flags.SweepFile, Flags.Set, Flags.Json };

    public async Task<ExitCode> Run(Invocation invocation)
    {
        var file = await invocation.ReadSweepFile();
        await invocation.FindWorkspace();
        if (invocation.Cluster is not null)
        {
            await using var session = await SweepSession.OnCluster(invocation, file.Name);
            await session.RequireAllowed(file.Data, invocation.Interrupted);
        }

        var plan = await invocation.Plan(file);
        var experiments = plan.Experiments.Select(config => (Config: config, Done: invocation.Workspace.Experiment(config.Id).IsFinished)).ToList();
        if (invocation.Get(Flags.Json))
        {
            invocation.Terminal.Json(new { plan.Name, Experiments = experiments.Select(each => new { each.Config.Id, each.Config.Parameters, each.Done }) });
            return ExitCode.Done;
        }

        var axes = plan.Columns();
        var rows = experiments.Select(each => (string?[])[each.Config.Id, .. axes.Select(axis => each.Config[axis]?.Text), each.Done ? "done" : ""]);
        new TextTable(["experiment", .. axes.Select(axis => axis.Name), ""], rows).WriteTo(invocation.Terminal);
        var done = experiments.Count(each => each.Done);
        invocation.Terminal.Result($"\n{plan.Name}: {Wording.Count(experiments.Count, "experiment")}, {done:N0} done, {experiments.Count - done:N0} to run");
        return ExitCode.Done;
    }
}
