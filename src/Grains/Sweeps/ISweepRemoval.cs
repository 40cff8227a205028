namespace GenoPheno.Grains.Sweeps;

/// <summary>A sweep's grain, as `delete` addresses it.</summary>
[Alias("sweep-removal")]
internal interface ISweepRemoval : IGrainWithStringKey
{
    /// <summary>Closes the sweep, whatever of its report or tracking is left undone.</summary>
    /// <returns>False, with nothing changed, while it is running.</returns>
    [Alias("forget")]
    Task<bool> Forget();
}
