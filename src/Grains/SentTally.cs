using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Grains;

/// <summary>A <see cref="Tally"/> as it is sent and stored; the project that declares it knows nothing of Orleans.</summary>
[GenerateSerializer, Immutable, Alias("tally")]
internal record struct SentTally(
    [property: Id(0)] int Experiments,
    [property: Id(1)] int Finished,
    [property: Id(2)] int Failed,
    [property: Id(3)] int Analyses,
    [property: Id(4)] long StoppedEpochs
)
{
    public static SentTally Of(Tally tally) => new(tally.Experiments, tally.Finished, tally.Failed, tally.Analyses, tally.StoppedEpochs);

    public readonly Tally ToTally() => new(Experiments, Finished, Failed, Analyses, StoppedEpochs);
}
