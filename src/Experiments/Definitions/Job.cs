namespace GenoPheno.Sweeps.Experiments;

/// <summary>What the scheduler hands out: an experiment's training, or one of its analyses.</summary>
public sealed record Job(ExperimentConfig Config, string? Analysis = null)
{
    private const char Separator = '.';

    public string Id => Analysis is null ? Config.Id : $"{Config.Id}{Separator}{Analysis}";

    public static (string Experiment, string? Analysis) Parse(string id) =>
        id.Split(Separator, 2) is [var experiment, var analysis] ? (experiment, analysis) : (id, null);
}
