using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Grains;
using GenoPheno.Silo.Cluster;
using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tracking.Mlflow;

namespace GenoPheno.Client.Doctor;

/// <summary>
/// Checks the workspace, and whichever of the cluster and MLflow the flags name. It leaves nothing behind in any of them.
/// </summary>
internal sealed class ServiceChecks(Invocation invocation, Action<Finding> report)
{
    private const long LeastFreeBytes = 1_000_000_000;

    private static readonly TimeSpan CertificateNotice = TimeSpan.FromDays(30);

    public async Task Run()
    {
        await (ClusterOptions.IsNamed(invocation) ? CheckCluster() : Check("workspace", () => Writable(invocation.WorkspacePath)));
        await Check("mlflow", Mlflow);
    }

    private async Task CheckCluster()
    {
        var isReached =
            await Check("tls", () => Task.FromResult<(Verdict, string)?>(Tls(ClusterOptions.ReadTls(invocation))))
            && await Check("redis", Redis);
        if (!isReached || !await ClusterRegistry.IsFounded(invocation.Cluster!))
        {
            await Check("workspace", () => Writable(invocation.WorkspacePath));
            if (isReached)
            {
                report(new Finding("silos", Verdict.Warning, "none has joined yet; start one with `genopheno silo`"));
            }

            return;
        }

        await Check("shared volume", async () =>
        {
            await invocation.FindWorkspace();
            return await Writable(invocation.Workspace.Root);
        });
        await Check("silos", Silos);
    }

    private static (Verdict, string) Tls(MutualTls? tls) =>
        tls switch
        {
            null => (
                Verdict.Warning,
                "not used, so whoever reaches a silo controls the cluster; beyond loopback, set --tls-ca and --tls-cert"
            ),
            _ when tls.Expires - DateTime.Now < CertificateNotice => (
                Verdict.Warning,
                $"the certificate expires on {tls.Expires:yyyy-MM-dd}; renew it"
            ),
            { CanServe: false } => (Verdict.Warning, "the certificate serves a client only; a silo's must allow serverAuth and clientAuth"),
            _ => (Verdict.Ok, $"the certificate is from the CA, and lasts until {tls.Expires:yyyy-MM-dd}"),
        };

    private async Task<(Verdict, string)?> Redis() =>
        await invocation.Cluster!.Ask(ClusterRegistry.Risks) is [_, ..] risks
            ? (Verdict.Warning, string.Join(". ", risks))
            : (Verdict.Ok, $"{invocation.Cluster} answers");

    private async Task<(Verdict, string)?> Silos()
    {
        await using var connection = await ClusterSilo.Connect(
            invocation.Cluster!,
            invocation.Terminal.ReceiveOnRequest,
            invocation.Interrupted
        );
        var slots = (await connection.Grains.Scheduler().Status()).Slots;
        var (silos, gpus) = (slots.DistinctBy(slot => slot.Slot.Silo).Count(), slots.Count(slot => slot.Slot.IsGpu));
        return slots.Length == 0
            ? (Verdict.Warning, "none offers a slot; see the silos' logs")
            : (Verdict.Ok, $"{Wording.Count(silos, "silo")}, with {slots.Length - gpus:N0} CPU and {gpus:N0} GPU slots");
    }

    private async Task<(Verdict, string)?> Writable(string path)
    {
        var workspace = new Workspace(path);
        if (
            (await WorkspaceProof.Of(workspace, invocation.Interrupted, workspace.SweepsFolder, workspace.Datasets.Folder)).Fault is
            { } fault
        )
        {
            return (Verdict.Fault, fault);
        }

        var free = new DriveInfo(Permissions.Nearest(workspace.Root)).AvailableFreeSpace;
        var detail = $"{workspace.Root} can be written, and has {Wording.Bytes(free)} free";
        return free < LeastFreeBytes ? (Verdict.Warning, $"{detail}; free some space") : (Verdict.Ok, detail);
    }

    private async Task<(Verdict, string)?> Mlflow()
    {
        if (invocation.Mlflow is not { } server)
        {
            return null;
        }

        using var http = new MlflowHttp(server);
        await new MlflowClient(http).Greet(invocation.Interrupted);
        return (Verdict.Ok, $"{server} answers, and lets this user in");
    }

    /// <param name="check">Gives null where it does not apply. The product's own errors name their remedies.</param>
    /// <returns>Whether it found no fault.</returns>
    private async Task<bool> Check(string name, Func<Task<(Verdict, string)?>> check)
    {
        (Verdict Status, string Detail)? result;
        try
        {
            result = await check();
        }
        catch (Exception error) when (CommandLine.IsExpected(error) || error is TimeoutException or OrleansException)
        {
            result = (Verdict.Fault, error.Message);
        }

        if (result is var (status, detail))
        {
            report(new Finding(name, status, detail));
        }

        return result?.Status != Verdict.Fault;
    }
}
