using GenoPheno.Grains.Experiments;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Silo.Workers;

/// <summary>A slot's handle on its worker. Disposing kills it.</summary>
internal interface IWorker : IAsyncDisposable
{
    bool IsAlive { get; }

    /// <summary>A new object with every sign of life.</summary>
    WorkerReport Latest { get; }

    /// <summary>Never throws: a worker that dies has crashed.</summary>
    Task<Outcome> Run(ExperimentJob job);

    /// <inheritdoc cref="Run"/>
    Task<Outcome> Try(Trial trial);

    /// <summary>Asks it to checkpoint, and end the job as released.</summary>
    void RequestStop();

    void UseThreads(int threads);
}
