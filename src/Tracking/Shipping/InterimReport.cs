using GenoPheno.Reports;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Tracking.Shipping;

/// <summary>
/// The table and figures of a sweep that is still running. They are kept apart, since scripts take report.html for its end.
/// </summary>
internal sealed class InterimReport(SweepFolder sweep, TimeProvider time)
{
    /// <summary>So drawing takes at most a twentieth of one core.</summary>
    private const int RestPerCost = 19;

    private static readonly TimeSpan LeastRest = TimeSpan.FromSeconds(60);

    private DateTimeOffset _due = time.GetUtcNow() + LeastRest;
    private int _shown;

    public SweepFolder Folder { get; } = new(sweep.Name, Path.Combine(sweep.Root, "mlflow", "interim")) { Volume = sweep.Volume };

    public void RefreshIfDue(SweepView view)
    {
        var (started, finished) = (time.GetUtcNow(), view.Count(ExperimentStatus.Finished));
        if (started < _due || finished == _shown)
        {
            return;
        }

        try
        {
            Folder.Volume.MakeFolder(Folder.Root);
            SweepReport.Write(view, Folder);
        }
        finally
        {
            // Also after a failure, which is then told once and does not stop the runs from being sent.
            var cost = time.GetUtcNow() - started;
            (_shown, _due) = (finished, started + cost + (RestPerCost * cost > LeastRest ? RestPerCost * cost : LeastRest));
        }
    }

    public void Discard()
    {
        if (Folder.Volume.Has(Folder.Root))
        {
            Directory.Delete(Folder.Root, recursive: true);
        }
    }
}
