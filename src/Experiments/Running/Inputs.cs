using GenoPheno.Models.Combining;
using GenoPheno.Models.Own;
using GenoPheno.Models.Storage;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>Loads the experiments that another builds on.</summary>
internal sealed class Inputs(ExperimentStore store, Problem problem, Permit? permit, CancellationToken stop)
{
    /// <exception cref="ExperimentFailedException">One of them has no model; the message says why.</exception>
    public Input Load(ExperimentConfig input)
    {
        var (folder, own) = (store.Experiment(input.Id), problem.Environments[0]);
        var place = input.Environments.ToList().IndexOf(own.Name);
        var name = place < 0 ? $"{input.ModelName} of {input.Environments[0]}" : input.ModelName;

        // Another machine may have finished it a moment ago.
        string? Fault() =>
            folder.IsFinished ? store.Volume.Has(folder.Model) ? null : "has lost its model; delete its folder, and run the sweep again"
            : folder.ReadRecord() is { Status: ExperimentStatus.Failed } record ? $"failed: {record.Error}"
            : "has not finished";
        var fault = store.Volume.ReadUntil(Fault, seen => seen is null || seen.StartsWith("failed", StringComparison.Ordinal), stop);
        if (fault.GetAwaiter().GetResult() is { } reason)
        {
            throw new ExperimentFailedException($"its input {input.Id} ({name}) {reason}");
        }

        var stored = StoredModel.Read(store.Volume, folder.Model, permit);
        var loaded = new Input(name, stored.Model, Math.Max(place, 0), folder.CopyModelTo);
        if (place < 0)
        {
            // Another environment has units of its own, so its predictions stay standardised.
            return loaded;
        }

        var scale = stored.Card.Environments[place].Scale;
        return loaded with
        {
            Slope = scale.Deviation / own.Scale.Deviation,
            Offset = (scale.Mean - own.Scale.Mean) / own.Scale.Deviation,
            HeldBack = input.HasSeenValidation ? ReadHeldBack(folder)[$"{place}"] : null,
        };
    }

    public static void WriteHeldBack(AttemptFiles attempt, float[][] predictions)
    {
        var tensors = predictions.Select((values, environment) => new NamedTensor($"{environment}", [values.Length], values));
        attempt.Publish(attempt.Folder.HeldBack, new Safetensors([.. tensors], new Dictionary<string, string> { ["format"] = "1" }).Write);
    }

    private Safetensors ReadHeldBack(ExperimentFolder folder) =>
        Safetensors.Read(
            store.Volume.ReadUntil(() => store.Volume.Read(folder.HeldBack), bytes => bytes is not null, stop).GetAwaiter().GetResult()
                ?? throw new ExperimentFailedException($"{folder.HeldBack} is gone; delete its folder, and run the sweep again")
        );
}
