namespace GenoPheno.Tests.Cluster;

/// <summary>The script reads the workspace's files, so this holds the two together. Its kubectl is a stand-in for one local silo.</summary>
public sealed class SmokeTestTests : ClusterTest
{
    private const string Kubectl = """
        #!/bin/sh
        [ "$1" != --namespace ] || shift 2
        case "$1 $2" in
        "get pods") echo "pod True" ;;
        "exec pod") shift 3; exec "$@" ;;
        "delete pod") [ -z "$SILO" ] || kill "$SILO" ;;
        esac
        """;

    [Fact]
    public async Task It_passes_when_the_deleted_silos_work_resumes()
    {
        var silo = await Prepare();
        Sandbox.Variables["SILO"] = $"{silo.Process.Id}";

        var test = Start(epochs: 40);
        await Wait.Until(() => silo.Process.HasExited || test.HasExited);
        await Cluster.StartSilo();

        Assert.Contains("resumed from its checkpoint, and has each of its 40 epochs once", (await test.Exit()).Expect(0).Output);
    }

    [Fact]
    public async Task It_fails_when_nothing_was_interrupted()
    {
        await Prepare();

        var test = await Start(epochs: 12).Exit();

        Assert.Matches("FAILED .*(did not take a checkpoint and resume|ended before a silo could be deleted)", test.Expect(1).Errors);
    }

    private Child Start(int epochs) =>
        Sandbox.StartProgram(Repository.PathOf("deploy/k8s/smoke-test"), ["--no-mlflow", "--epochs", $"{epochs}"]);

    private async Task<TestSilo> Prepare()
    {
        await Cluster.StartRedis();
        (await Sandbox.StartProgram("chmod", ["+x", Sandbox.Write("bin/kubectl", Kubectl)]).Exit()).Expect(0);
        Sandbox.Variables["GENOPHENO_WORKSPACE"] = Sandbox.Workspace.Root;
        Sandbox.Variables["PATH"] = string.Join(
            Path.PathSeparator,
            Sandbox.PathOf("bin"),
            Path.GetDirectoryName(Repository.Command),
            Environment.GetEnvironmentVariable("PATH")
        );
        return await Cluster.StartSilo();
    }
}
