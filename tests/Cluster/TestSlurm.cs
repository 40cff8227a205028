using System.Net;

namespace GenoPheno.Tests.Cluster;

/// <summary>A real SLURM of one node, on loopback, with all its files in a sandbox.</summary>
internal sealed class TestSlurm(Sandbox sandbox) : IAsyncDisposable
{
    private const string Node = "node";

    private readonly string _controller = Requires.Program("slurmctld");
    private readonly string _daemon = Requires.Program("slurmd");
    private bool _isUp;

    public async Task Start()
    {
        Requires.Linux();
        Requires.Program("sbatch");
        var host = Dns.GetHostName();
        Assert.SkipUnless(
            await Dns.GetHostAddressesAsync(host, System.Net.Sockets.AddressFamily.InterNetwork, Wait.Token) is [var first, ..]
                && IPAddress.IsLoopback(first),
            $"SLURM would listen without authentication on {host}, which is not loopback"
        );

        var folder = Directory.CreateDirectory(sandbox.PathOf("slurm")).FullName;
        sandbox.Variables["SLURM_CONF"] = sandbox.Write(
            "slurm/slurm.conf",
            $"""
            ClusterName=test
            SlurmctldHost={host.Split('.')[0]}({host})
            SlurmctldPort={TestCluster.FreePort()}
            SlurmdPort={TestCluster.FreePort()}
            CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
            SlurmUser={Environment.UserName}
            SlurmdUser={Environment.UserName}
            AuthType=auth/none
            CredType=cred/none
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MpiDefault=none
            MailProg=/bin/true
            MessageTimeout=60
            StateSaveLocation={folder}/state
            SlurmdSpoolDir={folder}/spool
            SlurmctldPidFile={folder}/slurmctld.pid
            SlurmdPidFile={folder}/slurmd.pid
            SelectType=select/cons_tres
            SelectTypeParameters=CR_Core
            SchedulerParameters=batch_sched_delay=0,sched_interval=1
            SlurmdParameters=config_overrides
            NodeName={Node} NodeAddr={host} CPUs=2 RealMemory=64000
            PartitionName=all Nodes={Node} Default=YES
            """
        );
        Child[] daemons = [sandbox.StartProgram(_controller, ["-D"]), sandbox.StartProgram(_daemon, ["-D", "-N", Node])];
        await Wait.Until(async () =>
            daemons.Any(daemon => daemon.HasExited)
            || (await sandbox.StartProgram("sinfo", ["--noheader", "--format=%T"]).Exit()).Output.Trim() == "idle"
        );
        Assert.All(daemons, daemon => Assert.False(daemon.HasExited, daemon.Errors));
        _isUp = true;
    }

    /// <returns>The id of the job, or of the array.</returns>
    public Task<string> Submit(params string[] arguments) => Run("sbatch", ["--parsable", .. arguments]);

    /// <summary>SLURM counts the limit from each job's start, and looks at it every 30 s.</summary>
    public Task LimitTo(string job, int minutes) => Run("scontrol", "update", $"JobId={job}", $"TimeLimit={minutes}");

    public Task EndIn(string job, int seconds) => Run("scontrol", "update", $"JobId={job}", $"EndTime=now+{seconds}");

    /// <returns>The final state of each of an array's jobs.</returns>
    public async Task<string[]> Ended(string job)
    {
        await Wait.Until(IsEmpty);
        return (await Run("squeue", "--noheader", "--array", "--states=all", $"--jobs={job}", "--format=%T")).Split('\n');
    }

    public async Task<bool> IsEmpty() => (await Run("squeue", "--noheader")).Length == 0;

    // A job's processes are no descendants of the daemons, so the sandbox would leave them behind.
    public async ValueTask DisposeAsync()
    {
        if (_isUp)
        {
            await Run("scancel", "--partition=all");
            await Wait.Until(IsEmpty);
        }
    }

    private async Task<string> Run(string program, params string[] arguments) =>
        (await sandbox.StartProgram(program, arguments).Exit()).Expect(0).Output.Trim();
}
