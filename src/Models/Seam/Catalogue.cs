using GenoPheno.Models.Own;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Models;

/// <summary>The models that a sweep can name, and every parameter that goes with them.</summary>
internal sealed class Catalogue
{
    private readonly Dictionary<string, Parameter> _byName;

    private Catalogue(IReadOnlyList<Model> own)
    {
        Models = [.. BuiltInModels.All, .. own];
        List<Parameter> parameters = [.. ParameterTable.OfData];

        // Each goes after the one that its model lists before it, so that a variant's own parameter stands among its relatives.
        foreach (var declared in BuiltInModels.All.Select(model => model.Parameters))
        {
            foreach (var (index, parameter) in declared.Index().Where(entry => !parameters.Contains(entry.Item)))
            {
                parameters.Insert(index == 0 ? parameters.Count : parameters.IndexOf(declared[index - 1]) + 1, parameter);
            }
        }

        Parameters =
        [
            .. parameters.Append(ParameterTable.Seed).UnionBy(own.SelectMany(model => model.Parameters), parameter => parameter.Name),
        ];
        _byName = Parameters.ToDictionary(parameter => parameter.Name, StringComparer.OrdinalIgnoreCase);
    }

    public static Catalogue BuiltIn => field ??= new Catalogue([]);

    public IReadOnlyList<Model> Models { get; }

    /// <summary>In the order of the columns of results.csv.</summary>
    public IReadOnlyList<Parameter> Parameters { get; }

    public static Catalogue With(IEnumerable<Model> models) =>
        models.Where(model => model.Program is not null).DistinctBy(model => model.Name).ToList() is [_, ..] own
            ? new Catalogue(own)
            : BuiltIn;

    /// <summary>The model of an experiment, which carries its own program if it has one.</summary>
    public static Model ModelOf(IReadOnlyDictionary<string, ParameterValue> values, OwnProgram? program)
    {
        var name = values[ParameterTable.Model.Name].Text;
        return program is null
            ? BuiltInModels.All.Find(model => model.Name == name)
                ?? throw new InvalidDataException($"the model '{name}' is from a newer version")
            : new OwnModel(name, program);
    }

    public Model Named(string name) => Models.First(model => model.Name == name);

    public Parameter? Find(string name) => _byName.GetValueOrDefault(name);

    /// <summary>
    /// What may be written for a parameter. A user's model that shares its name takes anything, and the others check for themselves.
    /// </summary>
    public Domain DomainOf(Parameter parameter) =>
        parameter == ParameterTable.Model ? Domain.Choice(Models.Select(model => model.Name).Distinct())
        : Models
            .Select(model => model.Program?.Parameters.FirstOrDefault(own => own.Name == parameter.Name))
            .OfType<OwnParameter>()
            .ToList()
            is [_, ..] own
            ? Domain.Anything(prefersWhole: own.TrueForAll(each => each.Kind == OwnKind.Whole))
        : parameter.Domain;

    /// <summary>The models that declare a parameter, in words.</summary>
    public string Audience(Parameter parameter) =>
        Models.Where(model => model.Declares(parameter.Name)).Select(model => model.Name).ToArray() is [_, .., var last] names
            ? $"{string.Join(", ", names[..^1])} and {last}"
            : Models.FirstOrDefault(model => model.Declares(parameter.Name))?.Name ?? "no model";
}
