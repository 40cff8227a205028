using GenoPheno.Models.Attention;

namespace GenoPheno.Models.Training;

public sealed partial class Trainer
{
    public Trainer(IAttentionEngine engine, TrainingData data, TrainingOptions options, Checkpoint start, TimeProvider time)
        : this(new AttentionTraining(engine), data, options, start, time) { }
}
