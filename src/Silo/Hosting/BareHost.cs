using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace GenoPheno.Silo.Hosting;

/// <summary>A host that reads no configuration files and leaves signals to the command, which has its own order of stopping.</summary>
internal static class BareHost
{
    public static HostApplicationBuilder Create(Action<ILoggingBuilder> configureLogging)
    {
        var builder = Host.CreateEmptyApplicationBuilder(settings: null);
        builder.Services.WithoutSignalHandling().AddSingleton(TimeProvider.System);
        configureLogging(builder.Logging);
        return builder;
    }

    public static IServiceCollection WithoutSignalHandling(this IServiceCollection services) =>
        services.AddSingleton<IHostLifetime, NoLifetime>();

    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
