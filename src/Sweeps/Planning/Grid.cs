using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Models.Combining;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Planning;

/// <param name="Searched">The axes that a search takes over; a point with any stands for a whole search.</param>
internal sealed record GridPoint(Dictionary<Parameter, Placed<ParameterValue>> Values, IReadOnlyList<Axis> Searched)
{
    /// <summary>Where its model has a base, the axes that configure that.</summary>
    public IReadOnlyList<Axis> OfBase { get; init; } = [];
}

/// <summary>Expands a sweep's cases into points: for each model, the product of the axes that apply to it.</summary>
internal static class Grid
{
    public const int MostPoints = 1_000_000;

    private static readonly EqualityComparer<Parameter> ByName = EqualityComparer<Parameter>.Create(
        (left, right) => left?.Name == right?.Name,
        parameter => parameter.Name.GetHashCode(StringComparison.Ordinal)
    );

    public static InputException TooLarge(Place place) =>
        new(place, $"the grid has more than {MostPoints:N0} points; use fewer values or split the sweep");

    /// <summary>The axes of each case and model. Checks their size, and that every parameter is used, with no need of the data.</summary>
    public static List<List<Axis>> Blocks(SweepFile file, int environments = 1, int givenFolds = 1)
    {
        var blocks = file.Cases.SelectMany(axes => BlocksOf(axes, file)).ToList();
        var points = blocks.Sum(block =>
            block.Aggregate(
                (NeedsEnvironmentAxis(block, file) ? environments : 1.0)
                    * (block.Exists(axis => IsSearched(axis, file)) ? file.Search!.Trials : 1)
                    * (AxisOf(block, ParameterTable.Fold) is null ? MostFolds(block) ?? givenFolds : 1),
                (product, axis) => product * (IsSearched(axis, file) ? 1 : axis.Values.Count)
            )
        );
        if (points > MostPoints)
        {
            throw TooLarge(blocks.SelectMany(block => block).MaxBy(axis => axis.Values.Count)!.Place);
        }

        var used = blocks.SelectMany(block => block).Select(axis => axis.Parameter).ToHashSet();
        var unused = file
            .Cases.SelectMany(axes => axes)
            .FirstOrDefault(axis => !used.Contains(axis.Parameter) && !(file.ModelIsOverridden && axis.Place.File == file.Place.File));
        return unused is null
            ? blocks
            : throw new InputException(
                unused.Place,
                $"{unused.Parameter.Name} applies to no experiment of this sweep; it is for {(unused.Parameter.ConfiguresModel ? file.Catalogue.Audience(unused.Parameter) : unused.Parameter.Audience)}"
            );
    }

    public static IEnumerable<GridPoint> Points(SweepFile file, IReadOnlyCollection<string> environments, Partitions partitions)
    {
        var everyEnvironment = new Axis(
            ParameterTable.Environment,
            [.. environments.Select(name => new Placed<ParameterValue>(name, file.Data.Place))],
            false,
            file.Data.Place
        );
        foreach (var block in Blocks(file, environments.Count, partitions.GivenFolds ?? 1))
        {
            var model = ModelOf(block, file);
            var ofBase = block.FindAll(axis => axis.Parameter.ConfiguresModel && !model.Declares(axis.Parameter.Name));
            List<Axis> axes = NeedsEnvironmentAxis(block, file) ? [block[0], everyEnvironment, .. block.Skip(1)] : block;
            foreach (var point in Product([.. axes.Except(ofBase)], file, maySearch: model is not CombiningModel))
            {
                foreach (var values in EachFold(point.Values, partitions, file.Data))
                {
                    yield return point with { Values = values, OfBase = ofBase };
                }
            }
        }
    }

    /// <summary>The points of a borrowing model's base in another environment, on the same individuals and loci.</summary>
    public static IEnumerable<GridPoint> PointsOfBase(GridPoint borrower, Model model, string environment, SweepFile file)
    {
        var fixedAxes = borrower
            .Values.Where(value =>
                value.Key is { ConfiguresModel: false, Scope: not Scope.Transfer } && value.Key != ParameterTable.HeldOut
            )
            .Select(value => new Axis(value.Key, [value.Value], false, value.Value.Place));
        Axis Fixed(Parameter parameter, string value) => new(parameter, [new(value, file.Data.Place)], false, file.Data.Place);
        Axis[] replaced = [Fixed(ParameterTable.Model, model.Name), Fixed(ParameterTable.Environment, environment)];
        return Product(
            [.. replaced.UnionBy(fixedAxes, axis => axis.Parameter), .. borrower.OfBase.Where(axis => model.Declares(axis.Parameter.Name))],
            file
        );
    }

    /// <summary>The models that a case names as the base of one of its own.</summary>
    public static IEnumerable<Placed<Model>> Bases(Model model, IEnumerable<Axis> axes, SweepFile file) =>
        model is not CombiningModel { Base: { } parameter }
            ? []
            : (AxisOf(axes, parameter)?.Values ?? [new(parameter.Default!.Value, file.Place)]).Select(name =>
                new Placed<Model>(BaseNamed(name, parameter, file), name.Place)
            );

    public static Model BaseNamed(Placed<ParameterValue> name, Parameter parameter, SweepFile file)
    {
        var suitable = file.Catalogue.Models.Where(model => model is not CombiningModel && !model.Has(Abilities.ManyEnvironments));
        return file.Catalogue.Named(
            Domain.Choice(suitable.Select(model => model.Name)).Parse(parameter.Name, name.Value.Text, name.Place).Text
        );
    }

    private static IEnumerable<GridPoint> Product(List<Axis> axes, SweepFile file, bool maySearch = true)
    {
        var searched = axes.FindAll(axis => maySearch && IsSearched(axis, file));
        axes = [.. axes.Except(searched)];
        for (int point = 0, count = axes.Aggregate(1, (product, axis) => product * axis.Values.Count); point < count; point++)
        {
            var values = new Dictionary<Parameter, Placed<ParameterValue>>(ByName);
            for (int i = axes.Count - 1, rest = point; i >= 0; rest /= axes[i--].Values.Count)
            {
                values[axes[i].Parameter] = axes[i].Values[rest % axes[i].Values.Count];
            }

            yield return new GridPoint(values, searched);
        }
    }

    /// <summary>How many folds there are can differ from point to point, so this axis is laid over the others' product.</summary>
    private static IEnumerable<Dictionary<Parameter, Placed<ParameterValue>>> EachFold(
        Dictionary<Parameter, Placed<ParameterValue>> values,
        Partitions partitions,
        DataSection data
    )
    {
        var (asked, fold) = (values.GetValueOrDefault(ParameterTable.Folds), values.GetValueOrDefault(ParameterTable.Fold));
        var folds = asked ?? (partitions.GivenFolds is { } given ? new(given, data.Folds!.Place) : null);
        if (folds?.Value.Number is not { } count)
        {
            return fold is null ? [values] : throw new InputException(fold.Place, "fold needs folds, or data.folds");
        }

        partitions.RequirePossible((int)count, folds.Place);
        if (fold?.Value.Number > count)
        {
            throw new InputException(fold.Place, $"fold is {fold.Value}, but there are only {count:N0} folds");
        }

        var each = fold is null ? Enumerable.Range(1, (int)count).Select(number => folds with { Value = number }) : [fold];
        return each.Select(one => new Dictionary<Parameter, Placed<ParameterValue>>(values, ByName)
        {
            [ParameterTable.Folds] = folds,
            [ParameterTable.Fold] = one,
        });
    }

    private static Axis? AxisOf(IEnumerable<Axis> axes, Parameter parameter) => axes.FirstOrDefault(axis => axis.Parameter == parameter);

    private static double? MostFolds(List<Axis> block) => AxisOf(block, ParameterTable.Folds)?.Values.Max(value => value.Value.Number);

    private static Model ModelOf(List<Axis> block, SweepFile file) => file.Catalogue.Named(block[0].Values[0].Value.Text);

    private static bool IsSearched(Axis axis, SweepFile file) =>
        file.Search is not null && axis.Parameter.ConfiguresModel && axis.Values.Count > 1;

    private static IEnumerable<List<Axis>> BlocksOf(IReadOnlyList<Axis> axes, SweepFile file)
    {
        var models = axes.FirstOrDefault(axis => axis.Parameter == ParameterTable.Model)
            ?? new Axis(ParameterTable.Model, [new(ParameterTable.Model.Default!.Value, file.Place)], false, file.Place);
        foreach (var name in models.Values)
        {
            var model = file.Catalogue.Named(name.Value.Text);
            var bases = Bases(model, axes, file).ToList();
            bool Applies(Parameter parameter) =>
                !(parameter == ParameterTable.Environment && IsAlwaysHeldOut(axes))
                && (
                    parameter.AppliesTo(model, file.Data.SimulatesPhenotypes, HeldOut(axes).Any(IsSet))
                    || bases.Exists(one => one.Value.Declares(parameter.Name))
                );
            yield return [models with { Values = [name] }, .. axes.Where(axis => axis != models && Applies(axis.Parameter))];
        }
    }

    private static IEnumerable<Placed<ParameterValue>> HeldOut(IEnumerable<Axis> axes) =>
        axes.Where(axis => axis.Parameter == ParameterTable.HeldOut).SelectMany(axis => axis.Values);

    private static bool IsSet(Placed<ParameterValue> value) => value.Value != ParameterTable.None;

    private static bool IsAlwaysHeldOut(IReadOnlyList<Axis> axes) => HeldOut(axes).Any() && HeldOut(axes).All(IsSet);

    private static bool NeedsEnvironmentAxis(List<Axis> block, SweepFile file) =>
        !ModelOf(block, file).Has(Abilities.ManyEnvironments)
        && !block.Exists(axis => axis.Parameter == ParameterTable.Environment)
        && !IsAlwaysHeldOut(block);
}
