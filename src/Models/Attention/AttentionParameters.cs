using GenoPheno.Sweeps.Parameters;
using static GenoPheno.Sweeps.Parameters.Domain;

namespace GenoPheno.Models.Attention;

internal static class AttentionParameters
{
    public const string OneHot = "one-hot";

    public static readonly Parameter Dim =
        new("dim", Whole(1, 1_000_000, OneHot), 12, Scope.Models, "Embedding size d", "d") { Meaning = "The embedding size d." };

    public static readonly Parameter Layers =
        new("layers", Whole(1, 1000), 3, Scope.Models, "Layers") { Meaning = "Attention layers." };

    public static readonly Parameter EnvToken =
        new("env_token", Choice("separate", "shared"), "separate", Scope.MultiEnvironmentModels, "Environment token")
        {
            Meaning = "Whether the environment's token has features of its own.",
        };
}
