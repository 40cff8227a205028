namespace GenoPheno.Silo;

public static class DiskSpace
{
    public const string Advice = "the workspace's disk is full; free some space, then use `genopheno retry`";

    /// <summary>ENOSPC; EDQUOT on Linux and on macOS; and Windows's two codes for a full disk.</summary>
    public static bool IsExhausted(IOException error) =>
        error.HResult is 28 or 122 or 69 or unchecked((int)0x80070070) or unchecked((int)0x80070027);
}
