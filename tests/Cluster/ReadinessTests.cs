using System.Net;
using System.Text.Json;

namespace GenoPheno.Tests.Cluster;

public sealed class ReadinessTests : ClusterTest
{
    [Theory]
    [InlineData("the CPU build", "has no CUDA")]
    [InlineData("no driver", "no NVIDIA driver was found")]
    [InlineData("a CUDA that does not start", "CUDA does not start")]
    public async Task A_silo_that_was_given_GPUs_and_cannot_use_them_says_why_and_is_not_ready(string fault, string reason)
    {
        await Cluster.StartRedis();
        Sandbox.Variables["NVIDIA_VISIBLE_DEVICES"] = "GPU-a,GPU-b";
        Sandbox.Variables["GENOPHENO_LIBTORCH"] = await Libtorches.Pip(Sandbox, claimsCuda: fault != "the CPU build");
        _ = fault == "no driver" ? Sandbox.Script("nvidia-smi", "exit 9") : null;
        var port = TestCluster.FreePort();

        var silo = Sandbox.Start("silo", "--http-port", $"{port}");

        await Wait.Until(() => silo.HasExited || silo.Errors.Contains("is not ready", StringComparison.Ordinal));
        Assert.Contains(reason, silo.Errors);
        var (status, body) = await TestCluster.Get(port, "/readyz");
        Assert.Equal((HttpStatusCode.ServiceUnavailable, HttpStatusCode.OK), (status, (await TestCluster.Get(port, "/healthz")).Status));
        Assert.Contains(reason, body);
        Assert.Contains(reason, (await Sandbox.Run("silo")).Expect(2).Errors);
        Assert.Contains("no silo has joined", (await Sandbox.Run("status")).Expect(1).Errors);
    }

    [Fact]
    public async Task Demand_counts_the_slots_that_jobs_could_use_and_status_says_what_they_wait_for()
    {
        await Cluster.StartRedis();
        var port = TestCluster.FreePort();
        await Cluster.StartSilo(1, "--http-port", $"{port}");
        Assert.Equal("""{"cpu":0,"gpu":0}""", (await TestCluster.Get(port, "/demand")).Body.Trim());

        await Cluster.Detach(LongSweep.Endless, "--set", "device=gpu");

        await Wait.Until(async () => JsonElement.Parse((await TestCluster.Get(port, "/demand")).Body).GetProperty("cpu").GetInt32() == 0);
        Assert.Equal("""{"cpu":0,"gpu":2}""", (await TestCluster.Get(port, "/demand")).Body.Trim());
        Assert.Contains("genopheno_wanted_slots{device=\"gpu\"} 2\n", (await TestCluster.Get(port, "/metrics")).Body);
        Assert.Contains("device: gpu, and no silo offers a working GPU", (await Sandbox.Run("status", LongSweep.Name)).Expect(0).Output);
    }
}
