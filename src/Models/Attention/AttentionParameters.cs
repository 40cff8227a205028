using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Parameters;
using static GenoPheno.Sweeps.Parameters.Domain;

namespace GenoPheno.Models.Attention;

internal static class AttentionParameters
{
    public const string OneHot = "one-hot";

    public static readonly Parameter Dim =
        new("dim", Whole(1, 1_000_000, OneHot), 12, Scope.Models, "Embedding size d", "d") { Meaning = "The embedding size d." };

    public static readonly Parameter Layers = TrainingParameters.Layers;

    public static readonly Parameter EnvToken =
        new("env_token", Choice("separate", "shared"), "separate", Scope.MultiEnvironmentModels, "Environment token")
        {
            Meaning = "Whether the environment's token has features of its own.",
        };
}
