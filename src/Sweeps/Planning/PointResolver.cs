using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;
using static GenoPheno.Sweeps.Parameters.ParameterTable;

namespace GenoPheno.Sweeps.Planning;

/// <summary>Makes an experiment of one point of the grid: fills in defaults, and checks the values against the data.</summary>
/// <param name="shared">What all of the sweep's experiments have of the data.</param>
internal sealed class PointResolver(
    SweepData data,
    DataReference shared,
    Model model,
    Dictionary<Parameter, Placed<ParameterValue>> given,
    SweepFile file
)
{
    private const int SimulatedLoci = 100;

    private readonly Dictionary<string, ParameterValue> _values = [];

    public ExperimentConfig Resolve()
    {
        var heldOut =
            given.TryGetValue(HeldOut, out var named) && named.Value != None ? data.FindEnvironment(named.Value.Text, named.Place) : null;
        var environment = model.Has(Abilities.ManyEnvironments)
            ? null
            : heldOut ?? data.FindEnvironment(given[ParameterTable.Environment].Value.Text, PlaceOf(ParameterTable.Environment));
        var isCausal = Given(Pick) == (ParameterValue)Causal;
        var partition = data.Partitions.Of((long)Given(Seed)!.Value.Number!, (int?)Given(Folds)?.Number, (int?)Given(Fold)?.Number);
        var pool = isCausal
            ? data.Loci.Causal(environment is null ? data.Environments : [environment], PlaceOf(Pick))
            : data.Loci.Candidates(partition);
        var loci = isCausal ? pool.Count : ResolveLoci(pool);
        var ofData = OfData.Where(parameter => parameter.AppliesTo(model, data.SimulatesPhenotypes, heldOut is not null));
        var unmentioned = new[] { Fold, Refit }.Where(parameter => !given.ContainsKey(parameter));
        foreach (var parameter in ofData.Except(unmentioned).Concat(model.Parameters).Append(Seed))
        {
            var value = Given(parameter);
            if (parameter == ParameterTable.Environment || parameter == Loci)
            {
                _values[parameter.Name] = parameter == Loci ? loci : (ParameterValue)environment!;
            }
            else if (value != (ParameterValue)None && !(parameter == Pick && loci == pool.Count && !isCausal))
            {
                _values[parameter.Name] = parameter == HeldOut ? heldOut! : value!.Value;
            }
        }

        var training = CheckSizes(environment, heldOut, partition);
        CheckOrder(loci);
        model.Check(new Setting(_values, environment is null ? data.Environments.Count : 1, data.Reference.Individuals, training), PlaceOf);

        // A held-out environment may have to borrow the others' mean and spread, so they are part of its data.
        var environments = environment is null || heldOut is not null ? data.Environments : [environment];
        var own = shared with { Environments = [.. environments.Select(data.Environment)], Loci = pool.Hash, Split = partition.Hash };
        return ExperimentConfig.Create(_values, own, training, model.Program) with
        {
            HasAllPruned = pool.Hash is not null && !isCausal && given.GetValueOrDefault(Loci)?.Value.Number is null && loci == pool.Count,
        };
    }

    // A value was read as anything if a user's model has a parameter of that name, so a built-in model's is checked here.
    private ParameterValue? Given(Parameter parameter) =>
        given.GetValueOrDefault(parameter) is not { } placed ? model.DefaultOf(parameter)
        : parameter.ConfiguresModel && model.Program is null ? parameter.Domain.Parse(parameter.Name, placed.Value.Text, placed.Place)
        : placed.Value;

    private Place PlaceOf(Parameter parameter) => given.GetValueOrDefault(parameter)?.Place ?? file.Data.Place;

    private double? Number(Parameter parameter) => _values.GetValueOrDefault(parameter.Name).Number;

    private int ResolveLoci(LocusPool pool)
    {
        var asked = given.GetValueOrDefault(Loci)?.Value;
        var loci = (int)(asked?.Number ?? (asked is null && data.SimulatesPhenotypes ? Math.Min(SimulatedLoci, pool.Count) : pool.Count));
        return loci <= pool.Count
            ? loci
            : throw new InputException(
                PlaceOf(Loci),
                $"loci is {loci:N0}, but the data have only {Wording.Count(pool.Count, "locus", "loci")}{(pool.Hash is null ? "" : " after pruning")}"
            );
    }

    /// <returns>The number of training individuals.</returns>
    private int CheckSizes(string? environment, string? heldOut, Partition partition)
    {
        var sizes = data.Sizes(environment, partition);
        var where = environment is null || data.SimulatesPhenotypes ? "" : $" with a value of {Wording.Quote(environment)}";
        where += partition.Fold is { } fold ? $" for fold {fold}" : "";

        // Folds are pooled, so a trait that few have may miss one; but an analysis needs test individuals.
        if (!sizes.CanFit || (sizes.Test < 1 && (partition.Fold is null || file.Analyses.Count > 0)))
        {
            throw new InputException(
                file.Data.Place,
                $"too few individuals{where}: {sizes.Train} to train, {sizes.Validation} to validate and {sizes.Test} to test"
            );
        }

        if (Number(TrainSize) is not null && _values.GetValueOrDefault(Refit.Name).Text == True)
        {
            throw new InputException(PlaceOf(Refit), "refit would add the whole validation set to train_size; leave out one of them");
        }

        if (Number(TrainSize) > sizes.Train)
        {
            throw new InputException(
                PlaceOf(TrainSize),
                $"train_size is {Number(TrainSize):N0}, but the data have only {sizes.Train:N0} training individuals{where}"
            );
        }

        if (
            heldOut is not null
            && data.Sizes(heldOut, partition) is var visible
            && Number(HeldOutSize) > visible.Train + visible.Validation
        )
        {
            throw new InputException(
                PlaceOf(HeldOutSize),
                $"held_out_size is {Number(HeldOutSize):N0}, but {Wording.Quote(heldOut)} has only {visible.Train + visible.Validation:N0} values outside the test set"
            );
        }

        return (int)(Number(TrainSize) ?? sizes.Train);
    }

    private void CheckOrder(int loci)
    {
        if (Number(Order) > loci)
        {
            throw new InputException(
                given.ContainsKey(Order) ? PlaceOf(Order) : PlaceOf(Loci),
                $"interactions of order {Number(Order)} need at least as many loci, and loci is {loci}"
            );
        }
    }
}
