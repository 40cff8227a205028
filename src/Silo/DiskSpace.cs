namespace GenoPheno.Silo;

public static class DiskSpace
{
    public const string Advice = "the workspace's disk is full; free some space, then use `genopheno retry`";

    public static bool IsExhausted(IOException error) => Genetics.Storage.Volume.IsFull(error);
}
