using System.Text.Json;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models;
using GenoPheno.Models.Own;
using GenoPheno.Models.Storage;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Experiments;

/// <summary>A model.safetensors: the weights, and the card that says what they apply to.</summary>
public sealed record StoredModel(ModelCard Card, IFittedModel Model)
{
    /// <exception cref="InvalidDataException">The file is damaged, or not one of ours.</exception>
    public static StoredModel Read(string path) => Read(Volume.Unmarked, path, permit: null);

    internal static StoredModel Read(Volume volume, string path, Permit? permit)
    {
        try
        {
            var file = Safetensors.Read(volume.Read(path) ?? throw new FileNotFoundException($"{path} is missing.", path));
            var card = StoredJson.FromLine<ModelCard>(file.Metadata[ModelCard.MetadataKey]);
            if (card.Format > ModelCard.CurrentFormat)
            {
                throw new InvalidDataException($"it has format {card.Format}, from a newer version");
            }

            var saved = new SavedModel(
                file,
                [.. card.Loci.Select(locus => locus.Name)],
                Path.GetDirectoryName(Path.GetFullPath(path))!,
                permit
            )
            {
                OpenInner = folder =>
                    new ExperimentFolder(folder).Model is var inner && volume.Has(inner)
                        ? Read(volume, inner, permit).Model
                        : throw new InvalidDataException($"{inner} is missing; copy the experiment's whole folder"),
            };
            return new StoredModel(
                card,
                Catalogue.ModelOf(card.Parameters, card.Program).Load(new Setting(card.Parameters, card.Environments.Count), saved)
            );
        }
        catch (Exception error)
            when (error is InvalidDataException or JsonException or KeyNotFoundException or InvalidOperationException or ArgumentException)
        {
            throw new InvalidDataException(
                $"{path} cannot be read: {(error is InvalidDataException ? error.Message : "it does not describe a model of this program")}",
                error
            );
        }
    }

    internal void Write(Stream stream) =>
        new Safetensors([.. Model.ToTensors()], new Dictionary<string, string> { [ModelCard.MetadataKey] = StoredJson.ToLine(Card) }).Write(
            stream
        );
}
