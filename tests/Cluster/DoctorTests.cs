using System.Text.Json;
using GenoPheno.Tests.Tracking;

namespace GenoPheno.Tests.Cluster;

public sealed class DoctorTests : ClusterTest
{
    [Fact]
    public async Task A_healthy_machine_passes_with_its_speeds_and_nothing_is_left_behind()
    {
        Requires.Libtorch();

        var checks = await Doctor(exitCode: 0);

        Assert.Superset(new HashSet<string> { "cores and memory", "cuda", "fonts", "workspace" }, checks.Keys.ToHashSet());
        Assert.All([checks["fused engine"], checks["libtorch"]], check =>
            Assert.Matches(@"^ok: .*trains rightly, [1-9][\d,]* samples/s", check)
        );
        Assert.Empty(Directory.GetFileSystemEntries(Sandbox.Root));
    }

    [Fact]
    public async Task Each_fault_is_named_with_its_remedy_and_hides_no_other()
    {
        var libtorch = await Libtorches.Pip(Sandbox, claimsCuda: true);
        var nobody = $"127.0.0.1:{TestCluster.FreePort()}";

        var checks = await Doctor(1, "--libtorch", libtorch, "--cluster", $"redis://{nobody}", "--mlflow", $"http://{nobody}");

        Assert.StartsWith("ok: CUDA is built in, and the driver lists 2 GPUs", checks["cuda"]);
        Assert.All([checks["gpu0"], checks["gpu1"]], gpu => Assert.StartsWith("fault: CUDA does not start; check", gpu));
        Assert.All([checks["redis"], checks["mlflow"]], service => Assert.Matches("^fault: .* cannot be reached", service));
    }

    [Fact]
    public async Task A_cluster_is_checked_from_Redis_to_the_shared_volume()
    {
        await Cluster.StartRedis();
        await Cluster.StartSilo(slots: 2);
        await using var mlflow = await StandInServer.Start();

        var checks = await Doctor(0, "--mlflow", mlflow.Url);

        Assert.All([checks["redis"], checks["shared volume"], checks["mlflow"]], check => Assert.StartsWith("ok: ", check));
        Assert.Equal("ok: 1 silo, with 2 CPU and 0 GPU slots", checks["silos"]);
        Assert.StartsWith("warning: not used", checks["tls"]);
        Assert.Contains("does not see the cluster's workspace", (await Doctor(1, "--workspace", "elsewhere"))["shared volume"]);
    }

    private async Task<Dictionary<string, string>> Doctor(int exitCode, params string[] flags) =>
        JsonElement
            .Parse((await Sandbox.Run(["doctor", "--json", .. flags])).Expect(exitCode).Output)
            .GetProperty("checks")
            .EnumerateArray()
            .ToDictionary(
                check => $"{check.GetProperty("check")}",
                check => $"{check.GetProperty("status")}: {check.GetProperty("detail")}"
            );
}
