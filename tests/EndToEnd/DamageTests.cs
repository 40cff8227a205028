namespace GenoPheno.Tests.EndToEnd;

public sealed class DamageTests : IDisposable
{
    private const string Yaml = "name: small\ndata: {individuals: 300}\nparameters: {loci: 10, dim: 4, epochs: 3, seed: [0, 1, 2, 3]}";

    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public async Task A_write_that_fails_only_at_fsync_publishes_nothing_and_retry_recovers()
    {
        string[] overQuota = [await Faults.Preload(_sandbox), $"OVER_QUOTA={_sandbox.Write("flag", "")}"];

        var run = await _sandbox.StartWith(overQuota, "run", _sandbox.Write("sweep.yaml", Yaml)).Exit();

        Assert.Contains("disk is full", run.Expect(1).Errors);
        Assert.DoesNotContain(Directory.GetFiles(_sandbox.PathOf("results/experiments"), "*", SearchOption.AllDirectories), file =>
            new FileInfo(file).Length == 0
        );
        (await _sandbox.Run("retry", "small")).Expect(0);
        Undisturbed.AssertSame(_sandbox, "small");
    }

    [Fact]
    public async Task Damaged_records_are_trained_again_from_the_last_good_checkpoint()
    {
        (await _sandbox.Run("run", _sandbox.Write("sweep.yaml", Yaml))).Expect(0);
        var (sweep, folders) = (_sandbox.Workspace.Sweep("small"), _sandbox.View("small").Experiments.Select(each => each.Folder).ToList());
        string[] emptied =
        [
            folders[0].Result,
            .. Directory.GetFiles(folders[1].Root),
            .. Directory.GetFiles(_sandbox.Workspace.Datasets.Folder, "genotypes.bin", SearchOption.AllDirectories),
            .. Directory.GetFiles(sweep.Root, "*report*"),
        ];
        Array.ForEach(emptied, file => File.WriteAllBytes(file, []));
        File.WriteAllBytes(folders[2].Model, File.ReadAllBytes(folders[2].Model)[..^10]);
        Assert.Equal(1, (await _sandbox.Json("status", "small")).GetProperty("counts").GetProperty("finished").GetInt32());

        (await _sandbox.Run("retry", "small")).Expect(0);

        Undisturbed.AssertSame(_sandbox, "small");
        Assert.Equal(
            [true, false, true, false],
            folders.Select(folder => folder.ReadLog().Contains("resuming from", StringComparison.Ordinal))
        );
        Assert.NotEmpty(File.ReadAllText(sweep.Report));
    }
}
