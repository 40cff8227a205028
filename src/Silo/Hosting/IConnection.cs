namespace GenoPheno.Silo.Hosting;

/// <summary>A way to reach the grains: a silo in this process, or a client of one elsewhere.</summary>
public interface IConnection : IAsyncDisposable
{
    IGrainFactory Grains { get; }

    /// <summary>The silo, where it lives in this process and so ends with it.</summary>
    SiloNode? OwnSilo { get; }

    /// <summary>Throws if the connection has failed in a way that repeating a call will not mend.</summary>
    void ThrowIfBroken();
}

/// <summary>A service could not be reached. The message is complete, and is shown without a stack trace.</summary>
public sealed class ServiceException(string message, Exception? cause = null) : Exception(message, cause);
