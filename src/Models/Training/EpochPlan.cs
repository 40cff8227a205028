using GenoPheno.Genetics;

namespace GenoPheno.Models.Training;

/// <summary>An epoch's samples in order, cut into batches. It follows from the seed and the epoch's number alone.</summary>
internal sealed record EpochPlan(Samples Samples, IReadOnlyList<(int Start, int Count)> Batches)
{
    /// <summary>
    /// Each individual appears once, and a batch deals its individuals evenly among the environments. Where the value that an
    /// individual was dealt is missing, the batch is that much smaller.
    /// </summary>
    public static EpochPlan For(TrainingData data, int batchSize, long seed, int epoch)
    {
        var environments = data.Targets.Length;
        var (samples, batches) = (new List<(int, int, float)>(data.Train.Length), new List<(int, int)>());
        foreach (
            var batch in new SeededRandom(seed, "shuffle", epoch)
                .Shuffled(data.Train)
                .Chunk(Math.Max(1, batchSize / environments) * environments)
        )
        {
            var start = samples.Count;
            for (var position = 0; position < batch.Length; position++)
            {
                var target = data.Targets[position % environments][batch[position]];
                if (!float.IsNaN(target))
                {
                    samples.Add((batch[position], position % environments, target));
                }
            }

            if (samples.Count > start)
            {
                batches.Add((start, samples.Count - start));
            }
        }

        return new EpochPlan(Samples.Of(samples), batches);
    }
}
