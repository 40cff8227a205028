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
        builder.Services.AddSingleton<IHostLifetime, NoLifetime>().AddSingleton(TimeProvider.System);
        configureLogging(builder.Logging);
        return builder;
    }

    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
