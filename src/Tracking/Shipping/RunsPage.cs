using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tracking.Shipping;

/// <summary>The link to a sweep's experiments. The last one is kept in its folder, so that `status` needs no server.</summary>
internal static class RunsPage
{
    /// <summary>MLflow folds child runs under their parent unless the address has both a filter and an order.</summary>
    public static string Of(MlflowServer server, string experimentId) =>
        $"{server.Url}/#/experiments/{Uri.EscapeDataString(experimentId)}/runs"
        + $"?searchFilter={Uri.EscapeDataString($"tags.{ExperimentRun.IdentityTag} != ''")}"
        + $"&orderByKey={Uri.EscapeDataString($"metrics.`{ExperimentMetrics.Ranking}`")}&orderByAsc=false";

    public static string? Recall(SweepFolder sweep) => sweep.Volume.ReadJsonIfWhole<Kept>(PathIn(sweep))?.Link;

    public static void Keep(SweepFolder sweep, string link)
    {
        if (Recall(sweep) != link)
        {
            sweep.Volume.MakeFolder(Path.GetDirectoryName(PathIn(sweep))!);
            StoredJson.Write(PathIn(sweep), new Kept(link));
        }
    }

    private static string PathIn(SweepFolder sweep) => Path.Combine(sweep.Root, "mlflow", "link.json");

    private sealed record Kept(string Link, int Format = 1);
}
