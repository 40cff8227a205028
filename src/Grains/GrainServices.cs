using GenoPheno.Grains.Scheduling;
using GenoPheno.Sweeps.Workspaces;
using Microsoft.Extensions.DependencyInjection;

namespace GenoPheno.Grains;

public static class GrainServices
{
    /// <summary>Registers what the grains depend on, but for their storage.</summary>
    public static IServiceCollection AddSweepGrains(this IServiceCollection services, Workspace workspace, GrainSettings settings) =>
        services.AddSingleton(workspace).AddSingleton(settings).AddTransient<SiloRoster>();
}
