using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>
/// Experiments that differ only in <c>epochs</c> take the very same steps for as long as both train, so one can start from another's
/// checkpoint. They find each other by a folder of empty files in the workspace, named after their ids.
/// </summary>
internal sealed class Lineage(ExperimentStore store, ExperimentConfig config)
{
    /// <summary>Joins the lineage, and gives the furthest checkpoint that the experiment would pass through, with its owner.</summary>
    public (string Relative, Checkpoint Checkpoint)? Furthest()
    {
        var members = store.Volume.MakeFolder(Path.Combine(store.LineagesFolder, config.Lineage));
        if (Path.Combine(members, config.Id) is var entry && !store.Volume.Has(entry))
        {
            File.WriteAllBytes(entry, []);
        }

        var epochs = config.Count(ParameterTable.Epochs);
        var (relative, checkpoint) = Directory
            .GetFiles(members)
            .Select(member => Path.GetFileName(member))
            .Where(id => id != config.Id && ExperimentConfig.IsId(id))
            .Select(id => (Id: id, Checkpoint: Read(store.Experiment(id).Checkpoint)))
            .Where(member => member.Checkpoint is { } held && held.History.Count + Math.Sign(held.Position.Batches) <= epochs)
            .DefaultIfEmpty()
            .MaxBy(member => member.Checkpoint?.History.Count ?? 0);
        return checkpoint is null ? null : (relative, checkpoint);
    }

    private Checkpoint? Read(string path)
    {
        try
        {
            return Checkpoint.Read(store.Volume.Read(path) ?? []);
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }
}
