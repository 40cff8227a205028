using System.Diagnostics;
using static GenoPheno.Tests.Support.LongSweep;

namespace GenoPheno.Tests.Cluster;

public sealed class SiloLossTests : ClusterTest
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_killed_silos_work_restarts_elsewhere_from_the_checkpoint(bool hostsScheduler)
    {
        var victim = (await TwoBusySilos())[hostsScheduler ? 0 : 1];
        var experiment = await TrainingOn(victim);
        var workers = victim.Process.Children();

        Child.Send(victim.Process.Id, Signal.Kill);
        var clock = Stopwatch.StartNew();

        // The deadline is the scheduler's; when the other slot comes free depends on the machine.
        await Wait.Until(() => experiment.Folder.ReadRecord() != experiment.Record);
        Assert.InRange(clock.Elapsed.TotalSeconds, 0, 45);
        await Wait.Until(() => Log(experiment).Contains("resuming from checkpoint", StringComparison.Ordinal));
        TestContext.Current.TestOutputHelper!.WriteLine($"Resumed after {clock.Elapsed.TotalSeconds:F1} s");
        Assert.DoesNotContain(workers, Child.IsRunning);
        await EndsUndisturbed();
    }

    [Fact]
    public async Task A_terminated_silo_checkpoints_and_hands_over()
    {
        var victim = (await TwoBusySilos())[0];
        var experiment = await TrainingOn(victim);

        Child.Send(victim.Process.Id, Signal.Terminate);
        var clock = Stopwatch.StartNew();

        await Wait.Until(() => experiment.Folder.ReadRecord() != experiment.Record);
        TestContext.Current.TestOutputHelper!.WriteLine($"Handed over after {clock.Elapsed.TotalSeconds:F1} s");
        Assert.InRange(clock.Elapsed.TotalSeconds, 0, 10);

        // Only an attempt that counts against the experiment leaves an error behind.
        Assert.Null(experiment.Folder.ReadRecord()!.Error);
        Assert.Contains("attempt 1: released", (await victim.Process.Exit()).Expect(0).Errors);
        await EndsUndisturbed();
        Assert.Matches("stopped on request\n(.*\n)*.*resuming from checkpoint", Log(experiment));
    }
}
