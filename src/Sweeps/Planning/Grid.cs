using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Sweeps.Planning;

/// <param name="Searched">The axes that a search takes over; a point with any stands for a whole search.</param>
internal sealed record GridPoint(Dictionary<Parameter, Placed<ParameterValue>> Values, IReadOnlyList<Axis> Searched);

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
    public static List<List<Axis>> Blocks(SweepFile file, int environments = 1)
    {
        var blocks = file.Cases.SelectMany(axes => BlocksOf(axes, file)).ToList();
        var points = blocks.Sum(block =>
            block.Aggregate(
                (NeedsEnvironmentAxis(block, file) ? environments : 1.0)
                    * (block.Exists(axis => IsSearched(axis, file)) ? file.Search!.Trials : 1),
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

    public static IEnumerable<GridPoint> Points(SweepFile file, IReadOnlyCollection<string> environments)
    {
        var everyEnvironment = new Axis(
            ParameterTable.Environment,
            [.. environments.Select(name => new Placed<ParameterValue>(name, file.Data.Place))],
            false,
            file.Data.Place
        );
        foreach (var block in Blocks(file, environments.Count))
        {
            List<Axis> axes = NeedsEnvironmentAxis(block, file) ? [block[0], everyEnvironment, .. block.Skip(1)] : block;
            var searched = axes.FindAll(axis => IsSearched(axis, file));
            axes = axes.FindAll(axis => !IsSearched(axis, file));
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
    }

    private static bool IsSearched(Axis axis, SweepFile file) =>
        file.Search is not null && axis.Parameter.ConfiguresModel && axis.Values.Count > 1;

    private static IEnumerable<List<Axis>> BlocksOf(IReadOnlyList<Axis> axes, SweepFile file)
    {
        var models = axes.FirstOrDefault(axis => axis.Parameter == ParameterTable.Model)
            ?? new Axis(ParameterTable.Model, [new(ParameterTable.Model.Default!.Value, file.Place)], false, file.Place);
        return models.Values.Select(model =>
            (List<Axis>)
                [
                    models with
                    {
                        Values = [model],
                    },
                    .. axes.Where(axis =>
                        axis != models
                        && !(axis.Parameter == ParameterTable.Environment && IsAlwaysHeldOut(axes))
                        && axis.Parameter.AppliesTo(
                            file.Catalogue.Named(model.Value.Text),
                            file.Data.SimulatesPhenotypes,
                            HeldOut(axes).Any(IsSet)
                        )
                    ),
                ]
        );
    }

    private static IEnumerable<Placed<ParameterValue>> HeldOut(IEnumerable<Axis> axes) =>
        axes.Where(axis => axis.Parameter == ParameterTable.HeldOut).SelectMany(axis => axis.Values);

    private static bool IsSet(Placed<ParameterValue> value) => value.Value != ParameterTable.None;

    private static bool IsAlwaysHeldOut(IReadOnlyList<Axis> axes) => HeldOut(axes).Any() && HeldOut(axes).All(IsSet);

    private static bool NeedsEnvironmentAxis(List<Axis> block, SweepFile file) =>
        !file.Catalogue.Named(block[0].Values[0].Value.Text).Has(Abilities.ManyEnvironments)
        && !block.Exists(axis => axis.Parameter == ParameterTable.Environment)
        && !IsAlwaysHeldOut(block);
}
