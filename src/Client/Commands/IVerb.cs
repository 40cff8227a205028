using System.CommandLine;

namespace GenoPheno.Client.Commands;

/// <summary>One command of the program.</summary>
internal interface IVerb
{
    bool ReachesCluster => true;

    Command Describe();

    Task<ExitCode> Run(Invocation invocation);
}

internal static class CommandExtensions
{
    public static Command With(this Command command, IEnumerable<Option> options)
    {
        options.ToList().ForEach(command.Options.Add);
        return command;
    }
}
