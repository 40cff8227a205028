using System.CommandLine;

namespace GenoPheno.Client;

/// <summary>The arguments and flags that several commands share.</summary>
internal static class Flags
{
    private static readonly HashSet<Option> Deployment = [];

    public static readonly Argument<string> SweepFile = new("SWEEP.yaml") { Description = "The sweep file; - reads standard input" };

    public static readonly Argument<string> SweepName = new("NAME") { Description = "The sweep's name" };

    public static readonly Argument<string> ExperimentFolder = new("EXPERIMENT_FOLDER")
    {
        Description = "A finished experiment's folder, wherever it has been copied",
    };

    public static readonly Option<string[]> Set = new("--set")
    {
        Description = "Overrides a parameter everywhere in the file; VALUE is YAML. data.KEY reaches the data section",
        HelpName = "KEY=VALUE",
        Arity = ArgumentArity.OneOrMore,
    };

    public static readonly Option<string[]> Hints = new("--set")
    {
        Description = "Settles how an ambiguous file is read, as under data in a sweep file",
        HelpName = "data.KEY=VALUE",
        Arity = ArgumentArity.OneOrMore,
    };

    public static readonly Option<bool> Json = new("--json") { Description = "Prints JSON" };

    public static readonly Option<string?> Workspace = ForDeployment<string?>(
        "--workspace",
        "DIR",
        "Where results are kept [default: results]",
        isGlobal: true
    );

    public static readonly Option<string?> Mlflow = ForDeployment<string?>(
        "--mlflow",
        "URL",
        "The MLflow server [default: MLFLOW_TRACKING_URI]"
    );

    public static readonly Option<bool> AllowCommands = ForDeployment<bool>(
        Models.Own.Permit.Flag,
        null,
        "Lets a model that is a program run, with all your rights"
    );

    /// <summary>A flag that can also be set as a GENOPHENO_* variable.</summary>
    public static Option<T> ForDeployment<T>(string name, string? valueName, string description, bool isGlobal = false)
    {
        var option = new Option<T>(name)
        {
            Description = description,
            HelpName = valueName,
            Recursive = isGlobal,
        };
        Deployment.Add(option);
        return option;
    }

    public static Option<int?> Number(string name, int least, int most, string description)
    {
        var option = ForDeployment<int?>(name, "N", description);
        option.CustomParser = result =>
        {
            if (!int.TryParse(result.Tokens[0].Value, out var number) || number < least || number > most)
            {
                result.AddError($"{name} is '{result.Tokens[0].Value}'; it must be a whole number from {least} to {most}.");
            }

            return number;
        };
        return option;
    }

    public static string VariableOf(Option option) => $"GENOPHENO_{option.Name.TrimStart('-').Replace('-', '_').ToUpperInvariant()}";

    /// <summary>The arguments that the environment adds, for the flags of this command that were not typed.</summary>
    public static IEnumerable<string> FromEnvironment(ParseResult typed) =>
        from option in typed.CommandResult.Command.Options.Append(Workspace)
        where Deployment.Contains(option) && typed.GetResult(option) is null or { Implicit: true }
        let value = Environment.GetEnvironmentVariable(VariableOf(option))
        where !string.IsNullOrEmpty(value)
        from each in option.ValueType.IsArray ? value.Split(Path.PathSeparator) : [value]
        select $"{option.Name}={(option is Option<bool> && each is "0" or "1" ? $"{each == "1"}" : each)}";
}
