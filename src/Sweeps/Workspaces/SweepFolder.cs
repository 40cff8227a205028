using System.Text;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Search;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>sweeps/NAME in the workspace.</summary>
public sealed class SweepFolder(string name, string path)
{
    private const int LongestNameBytes = 200;

    public string Name => name;

    public string Root => path;

    public string Yaml => Path.Combine(path, "sweep.yaml");

    public string Results => Path.Combine(path, "results.csv");

    public string Report => Path.Combine(path, "report.html");

    public string Figures => Path.Combine(path, "figures");

    public string KeptLoci => Path.Combine(path, "kept-loci.csv");

    public bool Exists => Volume.Has(PlanPath);

    internal string Leaderboard => Path.Combine(path, "leaderboard.csv");

    internal string Final => Path.Combine(path, "final");

    internal Volume Volume { get; init; } = Volume.Unmarked;

    internal LatestPlan LatestPlan { get; init; } = new();

    /// <summary>Tells one submission's plan from another's; null where there is none.</summary>
    internal string? PlanStamp => Volume.Read(PlanPath, StampOf);

    private string PlanPath => Path.Combine(path, "plan.json");

    private string TrialsPath => Path.Combine(path, "trials.json");

    private string ChoicesPath => Path.Combine(path, "built.json");

    private string RecordPath => Path.Combine(path, "status.json");

    /// <summary>Why a name cannot be a sweep's, or null. It becomes the name of a folder.</summary>
    public static string? FaultInName(string name) =>
        name.Length == 0 ? "the sweep's name is empty"
        : name.AsSpan().ContainsAny('/', '\\') || name[0] == '.'
            ? $"the name {Wording.Quote(name)} is a path; a name has no slashes, and does not start with a dot"
        : name.Any(char.IsControl) || name.AsSpan().ContainsAny(Path.GetInvalidFileNameChars())
            ? $"the name {Wording.Quote(name)} has a character that a folder's name cannot have"
        : Encoding.UTF8.GetByteCount(name) > LongestNameBytes ? $"the name is longer than {LongestNameBytes} bytes"
        : null;

    public void Write(SweepPlan plan, string resolvedYaml)
    {
        Volume.MakeFolder(path);
        AtomicFile.WriteText(Yaml, resolvedYaml);
        File.Delete(KeptLoci);
        if (plan.KeptLoci is { } csv)
        {
            AtomicFile.WriteText(KeptLoci, csv);
        }

        AtomicFile.Write(PlanPath, stream => System.Text.Json.JsonSerializer.Serialize(stream, plan, StoredJson.OneLine));
    }

    /// <summary>The folder's name is the sweep's, even after it has been renamed.</summary>
    public SweepPlan ReadPlan() =>
        WithTrials(Volume.Read(PlanPath, Parse) ?? throw MissingPlan()) with { Name = name };

    /// <summary>Adds the experiments that the plan's searches have proposed so far, and those that have been built on others.</summary>
    public SweepPlan WithTrials(SweepPlan plan)
    {
        if (plan is { Studies: [], Dependents: [], Finale: null })
        {
            return plan;
        }

        var (history, choices) = (ReadTrials(), ReadChoices());
        var finals = plan.Finale is { } finale ? choices.Finals.GetValueOrDefault(finale.Key) ?? [] : [];
        var built = plan.Dependents.Select(dependent => choices.Built.GetValueOrDefault(dependent.Key)).OfType<ExperimentConfig>();
        var added = plan
            .Studies.SelectMany(study => study.Trials(history))
            .Concat(built)
            .Concat(finals.Values.SelectMany(final => final.WithItsInputs()));
        return plan with { Experiments = [.. plan.Experiments.UnionBy(added, config => config.Id)], Finals = finals };
    }

    public void Write(SweepRecord record) => StoredJson.Write(RecordPath, record);

    public SweepRecord ReadRecord() =>
        Volume.ReadJsonIfWhole<SweepRecord>(RecordPath) ?? new SweepRecord(SweepStatus.Interrupted, OnCluster: false);

    internal string? ReadYaml() => Volume.Read(Yaml) is { } yaml ? Encoding.UTF8.GetString(yaml) : null;

    internal TrialHistory ReadTrials() => Volume.ReadJsonIfWhole<TrialHistory>(TrialsPath) ?? new TrialHistory([]);

    internal Choices ReadChoices() => Volume.ReadJsonIfWhole<Choices>(ChoicesPath) ?? new Choices([], []);

    internal void Write(Choices choices) =>
        AtomicFile.Write(ChoicesPath, stream => System.Text.Json.JsonSerializer.Serialize(stream, choices, StoredJson.OneLine));

    internal void Write(TrialHistory history) => StoredJson.Write(TrialsPath, history);

    private static string StampOf(Stream plan) => new ContentHash().Add(plan).ToString();

    private SweepPlan Parse(Stream plan) =>
        LatestPlan.Get(StampOf(plan), () =>
        {
            plan.Position = 0;
            return (StoredJson.Parse<SweepPlan>(plan, PlanPath) ?? throw MissingPlan()).SharingData();
        });

    private FileNotFoundException MissingPlan() => new($"{PlanPath} is missing. Run the sweep file again.");
}
