using System.Diagnostics;
using GenoPheno.Genetics;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace GenoPheno.Client.Output;

/// <summary>A sweep's progress: redrawn in place on a terminal, and as occasional plain lines elsewhere.</summary>
internal sealed class ProgressDisplay(Terminal terminal, SweepFolder folder, SweepPlan plan)
{
    private const int MostListed = 12;
    private const int BarWidth = 20;

    private static readonly TimeSpan ShortestGap = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(10);

    private readonly Dictionary<string, ExperimentConfig> _experiments = plan.Experiments.ToDictionary(config => config.Id);
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly TimeLeft _timeLeft = new();
    private (TimeSpan At, int Done)? _printed;

    /// <param name="follow">Gets a function to call with each new state.</param>
    public async Task<T> While<T>(Func<Action<SweepProgress>, Task<T>> follow)
    {
        var console = Console.IsErrorRedirected
            ? null
            : AnsiConsole.Create(
                new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes }
            );
        if (console is not { Profile.Capabilities.Ansi: true })
        {
            return await follow(PrintLine);
        }

        terminal.Live = console;
        try
        {
            return await console
                .Live(Text.Empty)
                .AutoClear(true)
                .StartAsync(live => follow(progress => live.UpdateTarget(Render(progress))));
        }
        finally
        {
            terminal.Live = null;
        }
    }

    private static string Bar(double share) => new string('━', (int)(Math.Clamp(share, 0, 1) * BarWidth)).PadRight(BarWidth, '·');

    private void PrintLine(SweepProgress progress)
    {
        var (summary, done) = (Summary(progress), progress.Finished + progress.Stopped + progress.Errors.Count);
        if (
            _printed is not var (at, before)
            || (done != before && progress.IsIdle)
            || _clock.Elapsed - at >= (done == before ? LongestGap : ShortestGap)
        )
        {
            _printed = (_clock.Elapsed, done);
            terminal.Progress(
                string.Join(" | ", progress.Running.Take(4).Select(beat => $"{Name(beat)} {Epoch(beat)}".TrimEnd()).Prepend(summary))
            );
        }
    }

    private Rows Render(SweepProgress progress)
    {
        var grid = new Spectre.Console.Grid().AddColumns(3);
        foreach (var beat in progress.Running.Take(MostListed))
        {
            grid.AddRow(new Text(Wording.Printable(Name(beat))), new Text(Bar(beat.Share), Color.Green), new Text(Epoch(beat)));
        }

        IRenderable[] more = progress.Running.Length > MostListed ? [new Text($"and {progress.Running.Length - MostListed:N0} more")] : [];
        return new Rows([new Text(Summary(progress), new Style(decoration: Decoration.Bold)), grid, .. more]);
    }

    private string Summary(SweepProgress progress)
    {
        var failed = progress.Errors.Count > 0 ? $", {progress.Errors.Count:N0} failed" : "";
        var stopped = progress.Stopped > 0 ? $", {progress.Stopped:N0} stopped early" : "";
        var left = _timeLeft.Estimate(_clock.Elapsed, progress) is { } time ? $", about {TimeLeft.Format(time.TotalSeconds)} left" : "";
        return $"{plan.Name}: {progress.Finished:N0}/{progress.Total:N0} done{stopped}{failed}, {progress.Running.Length:N0} running{left}";
    }

    private string Name(Heartbeat beat)
    {
        var (id, analysis) = Job.Parse(beat.Experiment);
        if (!_experiments.ContainsKey(id))
        {
            folder.WithTrials(plan).Experiments.ToList().ForEach(trial => _experiments.TryAdd(trial.Id, trial));
        }

        // On a cluster, someone else may have replaced the sweep with one that has other experiments.
        return _experiments.TryGetValue(id, out var config) ? plan.Describe(new Job(config, analysis)) : beat.Experiment;
    }

    private string Epoch(Heartbeat beat) =>
        beat.Epoch == 0
            ? ""
            : $"epoch {beat.Epoch}{(_experiments.GetValueOrDefault(beat.Experiment)?[ParameterTable.Epochs] is { } all ? $"/{all}" : "")}, val R² {beat.ValR2:F3}";
}
