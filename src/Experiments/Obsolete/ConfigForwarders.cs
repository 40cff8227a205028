using System.Text.Json.Serialization;
using GenoPheno.Models.Attention;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Experiments;

public sealed partial record ExperimentConfig
{
    [JsonIgnore, Obsolete(Superseded.Reason)]
    public ModelKind Model => ModelKind.Of(Definition);

    /// <summary>Null but for the attention models.</summary>
    [JsonIgnore, Obsolete(Superseded.Reason)]
    public AttentionShape? Shape => Definition is AttentionDefinition ? AttentionDefinition.ShapeOf(Setting) : null;
}
