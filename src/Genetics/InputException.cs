namespace GenoPheno.Genetics;

/// <summary>Something the user supplied is wrong. The message is complete, and is shown without a stack trace.</summary>
public sealed class InputException(string message) : Exception(message)
{
    public InputException(Place place, string cause)
        : this($"{place}: {cause}") => IsPlaced = true;

    /// <summary>Whether the message starts with a file and a position in it.</summary>
    public bool IsPlaced { get; }
}
