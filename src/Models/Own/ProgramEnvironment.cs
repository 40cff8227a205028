namespace GenoPheno.Models.Own;

/// <summary>The variables that a user's program gets.</summary>
internal static class ProgramEnvironment
{
    /// <summary>Where a worker keeps the library path that it had before libtorch's folder was put first.</summary>
    public const string OuterLibraryPath = "GENOPHENO_OUTER_LIBRARY_PATH";

    private static readonly string[] Secret = ["GENOPHENO_", "MLFLOW_", "DATABRICKS_", "REDIS"];

    private static readonly string[] ThreadCounts = ["OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMEXPR_NUM_THREADS"];

    /// <summary>Removes the cluster's and MLflow's settings, among which are their passwords.</summary>
    public static void RemoveSecrets(IDictionary<string, string?> variables) =>
        variables
            .Keys.Where(name => Secret.Any(prefix => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)))
            .ToList()
            .ForEach(name => variables.Remove(name));

    public static void Prepare(IDictionary<string, string?> variables, int threads)
    {
        if (variables.TryGetValue(OuterLibraryPath, out var outer))
        {
            variables["LD_LIBRARY_PATH"] = outer;
        }

        RemoveSecrets(variables);
        Array.ForEach(ThreadCounts, name => variables[name] = $"{threads}");

        // Epochs must arrive as they are printed, and the copy of the code must stay as it is.
        variables["PYTHONUNBUFFERED"] = variables["PYTHONDONTWRITEBYTECODE"] = "1";
    }
}
