using System.Text.RegularExpressions;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tests.Support;

/// <summary>
/// A sweep whose experiments last a few checkpoints each, for tests that disturb it, and the results that it must still give.
/// </summary>
internal static partial class LongSweep
{
    public const string Name = "long";
    public const int Epochs = 120;

    public static readonly string Yaml = $$"""
        name: {{Name}}
        data: {individuals: 3000}
        parameters: {loci: 40, seed: [0, 1]}
        cases:
          - {model: attention, dim: 15, epochs: {{Epochs}}, learning_rate: 0.004}
          - {model: linear}
        """;

    public static readonly string Endless = Yaml.Replace($"epochs: {Epochs}", "epochs: 1000000", StringComparison.Ordinal);

    private static readonly Lazy<Task<List<string>>> Undisturbed = new(async () =>
    {
        using var sandbox = new Sandbox();
        (await sandbox.Run("run", sandbox.Write("sweep.yaml", Yaml))).Expect(0);
        return Fingerprint(sandbox);
    });

    /// <summary>
    /// Every experiment has finished exactly once, with every epoch once, and with the very numbers of an undisturbed run.
    /// </summary>
    public static async Task AssertUndisturbed(Sandbox sandbox)
    {
        Assert.Equal(await Undisturbed.Value, Fingerprint(sandbox));
        Assert.All(sandbox.View(Name).Experiments, experiment => Assert.Equal(ExperimentStatus.Finished, experiment.Status));
    }

    /// <summary>The process of the experiment's latest attempt.</summary>
    public static int WorkerOf(ExperimentView experiment) =>
        File.Exists(experiment.Folder.Log) && ProcessId().Matches(Log(experiment)) is [.., var last]
            ? int.Parse(last.Groups[1].Value, null)
            : 0;

    public static string Log(ExperimentView experiment)
    {
        using var reader = new StreamReader(GenoPheno.Genetics.Storage.StoredJson.OpenShared(experiment.Folder.Log));
        return reader.ReadToEnd();
    }

    private static List<string> Fingerprint(Sandbox sandbox) =>
        [
            .. sandbox
                .Results(Name)
                .Select(row => $"{row["experiment"]} {row["status"]} {row["val_r2"]} {row["test_r2"]} {row["best_epoch"]}"),
            .. sandbox
                .View(Name)
                .Experiments.SelectMany(experiment => experiment.Folder.ReadMetrics())
                .Select(epoch => $"{epoch.Epoch} {epoch.ValR2:R}"),
        ];

    [GeneratedRegex(@"in process (\d+)")]
    private static partial Regex ProcessId();
}
