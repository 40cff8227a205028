using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Reports;

public static class SweepReport
{
    /// <summary>Writes a sweep's outputs from whatever has finished.</summary>
    public static void Write(SweepView sweep) => AtomicFile.WriteText(sweep.Folder.Results, ResultsCsv.Format(sweep));
}
