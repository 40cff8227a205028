namespace GenoPheno.Models;

/// <summary>Real training steps on made-up data, by which a device shows that it computes rightly, and how fast.</summary>
internal interface IYardstick
{
    /// <summary>What <see cref="SamplesPerSecond"/> trains, in words.</summary>
    string Timed { get; }

    /// <param name="torchDevice">As libtorch names it; null tries the CPU without libtorch.</param>
    /// <exception cref="ArithmeticException">The answer is wrong.</exception>
    void Check(string? torchDevice);

    /// <inheritdoc cref="Check" path="/param"/>
    double SamplesPerSecond(string? torchDevice);

    /// <summary>Of one core, at a <see cref="Cost.Slowdown"/> of 1. It takes a few milliseconds.</summary>
    double OperationsPerSecond();
}
