using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Genetics.Reading.Genotypes;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Prediction;

/// <summary>Applies a finished experiment to new genotypes. Its model.safetensors is all that this reads of it.</summary>
public static class Predictions
{
    private const int PredictedAtOnce = 1024;

    /// <param name="experiment">The experiment's folder, or the model's file.</param>
    public static StoredModel Load(string experiment)
    {
        var path = File.Exists(experiment) ? experiment : new ExperimentFolder(experiment).Model;
        try
        {
            return File.Exists(path) ? StoredModel.Read(path) : throw new InputException(
                new Place(experiment), Directory.Exists(experiment) ? "it has no model.safetensors, so it is not the folder of a finished experiment" : "no such folder");
        }
        catch (InvalidDataException damage)
        {
            throw new InputException(damage.Message);
        }
    }

    /// <summary>Writes <c>id,environment,predicted</c>, in the phenotype's units. Nothing is written unless the genotypes are sound.</summary>
    public static void Write(StoredModel stored, IReadOnlyList<string> paths, ReadingHints hints, TextWriter csv, Action<string> warn, CancellationToken cancellation)
    {
        var card = stored.Card;
        var context = new ReadingContext(hints)
        {
            KnownLoci = [.. card.Loci.Select(locus => locus.Name)],
            UsualCoding = card.Coding,
            UsualAlleles = card.Loci.Select(locus => locus.Alleles).Distinct().ToList() is [var common] ? common : null,
        };
        var scratch = Directory.CreateTempSubdirectory("genopheno-");
        try
        {
            // Through a store of its own, so that values are rounded exactly as they were for training.
            var store = new DatasetStore(scratch.FullName);
            var import = GenotypeImporter.Import(paths, context, store, _ => cancellation.ThrowIfCancellationRequested());
            import.Warnings.ToList().ForEach(warn);
            using var matrix = store.OpenGenotypes(import.Hash);
            using var predictor = stored.Model.ApplyTo(new AlignedGenotypes(matrix, card, import.HasLocusNames, new Place(paths[0]), warn), Environment.ProcessorCount);
            csv.Write(Csv.Line("id", "environment", "predicted"));
            foreach (var (index, environment) in card.Environments.Index())
            {
                foreach (var individuals in Enumerable.Range(0, matrix.Manifest.Individuals).Chunk(PredictedAtOnce))
                {
                    cancellation.ThrowIfCancellationRequested();
                    csv.Write(string.Concat(individuals.Zip(
                        predictor.Predict(Samples.In(index, individuals)),
                        (individual, value) => Csv.Line(matrix.Manifest.IdOf(individual), environment.Name, environment.Scale.Undo(value)))));
                }
            }
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }
}
