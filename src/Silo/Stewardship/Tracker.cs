using System.Diagnostics;
using GenoPheno.Grains.Sweeps;
using GenoPheno.Silo.Hosting;
using GenoPheno.Sweeps.Planning;
using GenoPheno.Sweeps.Workspaces;
using GenoPheno.Tracking;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Stewardship;

/// <summary>Keeps a sweep's shipper going, pass after pass, whatever the server does.</summary>
internal sealed partial class Tracker(string name, SiloSettings settings, ILogger logger)
{
    private static readonly TimeSpan PassEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan AfterRefusal = TimeSpan.FromSeconds(10);

    /// <summary>How long a sweep that is over stays open for a server that is away. `sync` can always finish the job.</summary>
    private static readonly TimeSpan GiveUpAfter = TimeSpan.FromHours(24);

    private volatile Shipper? _shipper;
    private volatile TrackingStatus? _status;
    private volatile bool _isLastPass;

    public TrackingStatus? Status =>
        _status is { } status && _shipper is { } shipper
            ? status with
            {
                Link = shipper.Link,
                Notice = shipper.Notice,
                Unsent = _isLastPass ? shipper.Unsent : 0,
            }
            : _status;

    /// <param name="reported">Ends after <paramref name="atRest"/>; only then can the parent run get its files.</param>
    public async Task Run(Task<SweepPlan> plan, Task<SweepSnapshot> atRest, Task reported, CancellationToken dismissed)
    {
        if (await Server(plan) is not { } server)
        {
            return;
        }

        _status = new TrackingStatus(server.Url);
        try
        {
            for (var sinceRest = new Stopwatch(); sinceRest.Elapsed < GiveUpAfter;)
            {
                if (!_isLastPass && reported.IsCompletedSuccessfully)
                {
                    // Whoever waits for the end must not give up on the word of an earlier pass.
                    _status = _status with { NeedsUser = false };
                    _isLastPass = true;
                    sinceRest.Start();
                }

                if (await Pass(server, _isLastPass ? atRest.Result.Status : SweepStatus.Running, dismissed) && _isLastPass)
                {
                    return;
                }

                var pause = Task.Delay(_status.NeedsUser ? AfterRefusal : PassEvery, dismissed);
                await await Task.WhenAny(pause, _isLastPass ? pause : reported);
            }
        }
        finally
        {
            _shipper?.Dispose();
        }
    }

    [LoggerMessage(LogLevel.Information, "sweep '{Sweep}': {Problem}")]
    private static partial void LogProblem(ILogger logger, string sweep, string problem);

    /// <summary>
    /// On a cluster, the silo's credentials and its right to write files serve its own server, and no other that a sweep names.
    /// </summary>
    private async Task<MlflowServer?> Server(Task<SweepPlan> plan)
    {
        try
        {
            var asked = (await plan).TrackingUrl;
            return asked is null || asked == settings.Mlflow?.Url || (settings.OwnsCredentials && settings.Mlflow is not null)
                ? settings.Mlflow
                : settings.OwnsCredentials ? MlflowServer.Parse(asked, Environment.GetEnvironmentVariable)
                : MlflowServer.NamedByAnother(asked);
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or InvalidDataException or Genetics.InputException)
        {
            LogProblem(logger, name, error.Message);
            return null;
        }
    }

    private async Task<bool> Pass(MlflowServer server, SweepStatus status, CancellationToken dismissed)
    {
        try
        {
            await (_shipper ??= new Shipper(settings.Workspace, name, server, TimeProvider.System)).Ship(status, dismissed);
            _status = new TrackingStatus(server.Url);
            return true;
        }
        catch (Exception error) when (!dismissed.IsCancellationRequested)
        {
            if (_status?.Problem != error.Message)
            {
                LogProblem(logger, name, error.Message);
            }

            _status = new TrackingStatus(
                server.Url,
                Problem: error.Message,
                NeedsUser: error is not (TrackingException { IsTransient: true } or IOException) || Genetics.Storage.Volume.IsFull(error)
            );
            return false;
        }
    }
}
