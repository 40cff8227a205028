using System.CommandLine;
using System.Runtime.CompilerServices;
using GenoPheno.Client.Output;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Silo.Cluster;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tracking;

namespace GenoPheno.Client;

/// <summary>One use of a command: its arguments, and where it speaks.</summary>
/// <param name="interrupted">Cancelled by Ctrl-C or SIGTERM.</param>
internal sealed class Invocation(ParseResult parsed, Terminal terminal, CancellationToken interrupted)
{
    private const string DefaultWorkspace = "results";

    private StrongBox<MlflowServer?>? _mlflow;
    private Workspace? _workspace;

    public Terminal Terminal => terminal;

    public CancellationToken Interrupted => interrupted;

    public string WorkspacePath => Get(Flags.Workspace) ?? DefaultWorkspace;

    public Workspace Workspace => _workspace ??= Shared(new Workspace(WorkspacePath));

    /// <summary>Null unless <c>--cluster</c> is given.</summary>
    public ClusterSettings? Cluster => field ??= ClusterOptions.Read(this);

    /// <summary>Null where no server is named.</summary>
    public MlflowServer? Mlflow => (_mlflow ??= new(FindMlflow())).Value;

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => parsed.GetValue(argument)!;

    public bool IsGiven(Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>On a cluster, makes <see cref="Workspace"/> the cluster's, after checking that it can be seen from here.</summary>
    public async Task FindWorkspace()
    {
        if (Cluster is { } cluster)
        {
            _workspace = Shared(await ClusterRegistry.FindWorkspace(cluster, Get(Flags.Workspace)).WaitAsync(interrupted));
        }
    }

    /// <summary>Reading can block on standard input, and planning on large data; Ctrl-C must not have to wait for either.</summary>
    public Task<SweepFile> ReadSweepFile() =>
        Task.Run(() => SweepFileReader.Read(Get(Flags.SweepFile), Get(Flags.Set) ?? [], terminal.Warn)).WaitAsync(interrupted);

    /// <inheritdoc cref="ReadSweepFile"/>
    public Task<SweepPlan> Plan(SweepFile file, IPlanningLog? log = null) =>
        Task.Run(() => SweepPlanner.Plan(file, Workspace, log ?? terminal)).WaitAsync(interrupted);

    /// <summary>A command for the user to copy, which will find this workspace.</summary>
    public string Suggest(string verb, string sweep, params string[] flags)
    {
        string[] place =
            Cluster is { } cluster ? ["--cluster", $"{cluster}"]
            : Get(Flags.Workspace) is { } path ? ["--workspace", path]
            : [];
        string[] words = ["genopheno", verb, sweep, .. flags, .. place];
        return string.Join(' ', words.Select(Wording.ForShell));
    }

    public string SuggestRetry(SweepPlan plan) =>
        Suggest("retry", plan.Name, Cluster is null && plan.Catalogue != Models.Catalogue.BuiltIn ? [Flags.AllowCommands.Name] : []);

    private static Workspace Shared(Workspace workspace)
    {
        Permissions.ShareAs(workspace.Root);
        return workspace;
    }

    private MlflowServer? FindMlflow()
    {
        var url = Get(Flags.Mlflow) ?? Environment.GetEnvironmentVariable(MlflowServer.UrlVariable);
        if (Get(Flags.Mlflow) is null && !string.IsNullOrEmpty(url) && !MlflowServer.IsHttp(url))
        {
            // It may be set for Python programs, which can write to a local store.
            terminal.Warn(
                $"{MlflowServer.UrlVariable} is not an http:// or https:// address, so it is ignored; start a server with `mlflow server`"
            );
            return null;
        }

        return string.IsNullOrEmpty(url) ? null : MlflowServer.Parse(url, Environment.GetEnvironmentVariable);
    }
}
