using System.Runtime.InteropServices;

namespace GenoPheno.Genetics.Storage;

/// <summary>Lets several users work in one folder.</summary>
internal static partial class Permissions
{
    /// <summary>For a folder that this process may not write in.</summary>
    public static string Remedy(string folder) =>
        OperatingSystem.IsWindows()
            ? $"give {Environment.UserName} the right to change it"
            : $"user {UserId()} of group {GroupId()} has no right to. Put clients and silos in one group, and as root run "
                + $"`chgrp -R GROUP {Wording.ForShell(folder)} && chmod -R g+rwXs {Wording.ForShell(folder)}`. "
                + "Kubernetes's fsGroup does not do that for most ReadWriteMany volumes";

    [LibraryImport("libc", EntryPoint = "geteuid")]
    private static partial uint UserId();

    [LibraryImport("libc", EntryPoint = "getegid")]
    private static partial uint GroupId();
}
