using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>
/// Experiments that differ only in <c>epochs</c> take the very same steps for as long as both train, so one can start from another's
/// checkpoint. They find each other by a folder of empty files in the workspace, named after their ids.
/// </summary>
internal sealed class Lineage(Workspace workspace, ExperimentConfig config)
{
    /// <summary>The experiment's own checkpoint, or else the furthest one that it would pass through, or else the initial weights.</summary>
    public Checkpoint Start(AttemptFiles attempt) =>
        attempt.ReadCheckpoint()
        ?? Inherit(attempt)
        ?? Checkpoint.Start(OptimizerState.Initial(config.Shape!.WeightCount, config.Number(ParameterTable.InitStd), config.Seed));

    private Checkpoint? Read(string path)
    {
        try
        {
            return Checkpoint.Read(workspace.Volume.Read(path) ?? []);
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private Checkpoint? Inherit(AttemptFiles attempt)
    {
        // A cosine's every step depends on where it ends.
        if (config[ParameterTable.Schedule]?.Text == ParameterTable.Cosine)
        {
            return null;
        }

        var members = new DirectoryInfo(workspace.Volume.MakeFolder(workspace.LineageFolder(config.Lineage)));
        if (Path.Combine(members.FullName, config.Id) is var entry && !workspace.Volume.Has(entry))
        {
            File.WriteAllBytes(entry, []);
        }

        var epochs = config.Count(ParameterTable.Epochs);
        var (relative, checkpoint) = members
            .GetFiles()
            .Select(member => member.Name)
            .Where(id => id != config.Id && ExperimentConfig.IsId(id))
            .Select(id => (Id: id, Checkpoint: Read(workspace.Experiment(id).Checkpoint)))
            .Where(member => member.Checkpoint is { } held && held.History.Count + Math.Sign(held.Position.Batches) <= epochs)
            .DefaultIfEmpty()
            .MaxBy(member => member.Checkpoint?.History.Count ?? 0);
        if (checkpoint is not null)
        {
            attempt.WriteCheckpoint(checkpoint);
            attempt.Log($"continuing from the checkpoint of {relative}, after {checkpoint.History.Count} epochs");
        }

        return checkpoint;
    }
}
