using GenoPheno.Grains.Experiments;
using GenoPheno.Grains.Scheduling;
using GenoPheno.Grains.Sweeps;

namespace GenoPheno.Grains;

public static class GrainFactoryExtensions
{
    public static ISchedulerGrain Scheduler(this IGrainFactory grains) => grains.GetGrain<ISchedulerGrain>(0);

    internal static IClusterGrain Cluster(this IGrainFactory grains) => grains.GetGrain<IClusterGrain>(0);

    public static ISweepGrain Sweep(this IGrainFactory grains, string name) => grains.GetGrain<ISweepGrain>(name);

    internal static ISweepRemoval SweepRemoval(this IGrainFactory grains, string name) => grains.GetGrain<ISweepRemoval>(name);

    public static IExperimentGrain Experiment(this IGrainFactory grains, string id) => grains.GetGrain<IExperimentGrain>(id);
}
