using GenoPheno.Tests.Tracking;

namespace GenoPheno.Tests.Cluster;

public sealed class OtherUsersTests : ClusterTest
{
    private const string Lab = "61000";
    private const string Yaml = """
        name: shared
        data: {individuals: 300}
        parameters: {loci: 10, dim: 4, epochs: 2, learning_rate: {log_uniform: [0.0003, 0.03]}}
        search: {method: tpe, trials: 12}
        """;

    [Fact]
    public async Task Clients_and_silos_of_different_users_share_a_group_writable_volume()
    {
        await StartSiloOn(mode: "770");

        (await As("61002", "run", Sandbox.Write("sweep.yaml", Yaml)).Exit()).Expect(0);

        Assert.Equal(12, Undisturbed.AssertSame(Sandbox, "shared").Count);
        (await As("61003", "report", "shared").Exit()).Expect(0);
        (await As("61003", "delete", "shared").Exit()).Expect(0);
        Assert.Contains("Freed", (await As("61003", "gc", "--yes").Exit()).Expect(0).Output);
    }

    [Fact]
    public async Task Otherwise_the_submission_is_refused_with_the_remedy()
    {
        await StartSiloOn(mode: "755");
        var sweep = Sandbox.Write("sweep.yaml", Yaml);

        // Root can write anything, but the silos could not write what root has made.
        foreach (var user in (string[])["0", "61002"])
        {
            Assert.Contains($"chmod -R g+rwXs {Sandbox.Workspace.Root}", (await As(user, "run", sweep).Exit()).Expect(2).Errors);
        }

        Assert.Empty(Sandbox.Workspace.Sweeps());
    }

    [Fact]
    public async Task A_silo_writes_to_a_folder_of_artifacts_only_for_its_own_server()
    {
        await using StandInServer own = await StandInServer.Start(), submitters = await StandInServer.Start();
        (own.ArtifactRoot, submitters.ArtifactRoot) = (Sandbox.PathOf("own"), Sandbox.PathOf("outside"));
        await Cluster.StartRedis();
        await Cluster.StartSilo(1, "--mlflow", own.Url);
        var sweep = Sandbox.Write("sweep.yaml", "name: tiny\ndata: {individuals: 100}\nparameters: {loci: 8, model: linear}");
        int Models(string folder) => Directory.GetFiles(Sandbox.PathOf(folder), "model.safetensors", SearchOption.AllDirectories).Length;

        var run = (await Sandbox.Run("run", sweep, "--mlflow", submitters.Url)).Expect(0);

        Assert.False(Directory.Exists(Sandbox.PathOf("outside")));
        Assert.Contains("only for its own server", run.Errors);
        (await Sandbox.Run("sync", "tiny")).Expect(0);
        (await Sandbox.Run("run", sweep)).Expect(0);
        Assert.Equal((1, 1), (Models("outside"), Models("own")));
    }

    private async Task StartSiloOn(string mode)
    {
        await Cluster.StartRedis();
        Assert.SkipUnless(Environment.IsPrivilegedProcess, "needs root, to act as other users");
        var script = $"chmod 755 . && install -d -o 61001 -g {Lab} -m {mode} results";
        (await Sandbox.StartProgram("sh", ["-c", script]).Exit()).Expect(0);
        Assert.SkipUnless((await As("61001", "--version").Exit()).ExitCode == 0, "other users cannot read the build");
        await TestCluster.Joined(As("61001", "silo"));
    }

    /// <summary>Each user has a group of their own, and is a member of the lab's.</summary>
    private Child As(string user, params string[] arguments) =>
        Sandbox.StartProgram(
            Requires.Program("setpriv"),
            ["--reuid", user, "--regid", user, "--groups", Lab, Repository.Command, .. arguments]
        );
}
