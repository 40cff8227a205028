namespace GenoPheno.Sweeps.Planning;

/// <summary>Where planning tells the user what it is doing, and what it had to assume.</summary>
public interface IPlanningLog
{
    void Progress(string message);

    void Warn(string message);
}
