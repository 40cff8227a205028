using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Analyses;

public abstract partial class Analysis
{
    [Obsolete(Superseded.Reason)]
    public virtual bool AppliesTo(ModelKind model) => model.Definition is { } known ? AppliesTo(known) : Needs == Models.Abilities.None;
}

public sealed partial class AttentionMapsAnalysis
{
    [Obsolete(Superseded.Reason)]
    public override bool AppliesTo(ModelKind model) => model.IsAttention;
}
