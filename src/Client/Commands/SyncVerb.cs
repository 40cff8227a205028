using System.CommandLine;
using GenoPheno.Genetics;
using GenoPheno.Reports;
using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tracking;

namespace GenoPheno.Client.Commands;

internal sealed class SyncVerb : IVerb
{
    public Command Describe() =>
        new("sync", "Sends a sweep to an MLflow server, or whatever of it the server lacks") { Flags.SweepName, Flags.Mlflow };

    public async Task<ExitCode> Run(Invocation invocation)
    {
        await invocation.FindWorkspace();
        var sweep = SweepView.Read(invocation.Workspace, invocation.Get(Flags.SweepName));
        var server = invocation.Mlflow
            ?? (sweep.Plan.TrackingUrl is { } url ? MlflowServer.Parse(url, Environment.GetEnvironmentVariable) : null)
            ?? throw new InputException($"no MLflow server is named; use --mlflow URL or set {MlflowServer.UrlVariable}");
        if (sweep.Status == SweepStatus.Running)
        {
            throw new InputException($"{Wording.Quote(sweep.Plan.Name)} is still running; sync it when it has ended");
        }

        var warning = SweepReport.Refresh(sweep);
        using var shipper = new Shipper(invocation.Workspace, sweep.Plan.Name, server, TimeProvider.System);
        await shipper.Ship(sweep.Status, invocation.Interrupted);
        new[] { warning, shipper.Notice }.OfType<string>().ToList().ForEach(invocation.Terminal.Warn);
        invocation.Terminal.Result(shipper.Link!);
        return ExitCode.Done;
    }
}
