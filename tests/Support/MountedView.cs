namespace GenoPheno.Tests.Support;

/// <summary>One machine's view of the sandbox's workspace, which remembers names and lengths as an NFS client does.</summary>
internal sealed class MountedView(Sandbox sandbox, string name, int cachedSeconds = 30)
{
    public string Path => sandbox.PathOf(name);

    public async Task<MountedView> Mount(params string[] flags)
    {
        Requires.Linux();
        var caching = $"negative_timeout={cachedSeconds},entry_timeout={cachedSeconds},attr_timeout={cachedSeconds},nonempty";
        string[] folders = [Directory.CreateDirectory(sandbox.PathOf("results")).FullName, Directory.CreateDirectory(Path).FullName];
        sandbox.UnmountAtEnd(Path);
        var daemon = sandbox.StartProgram(Requires.Program("bindfs"), ["-f", "-o", caching, .. flags, .. folders]);
        await Wait.Until(() => daemon.HasExited || File.ReadAllText("/proc/self/mounts").Contains($" {Path} ", StringComparison.Ordinal));
        Assert.SkipWhen(daemon.HasExited, $"needs the right to mount with FUSE: {daemon.Errors}");
        return this;
    }

    /// <summary>Leaves the bare mount point, which is an empty folder.</summary>
    public async Task Unmount() => (await sandbox.StartProgram("umount", ["--lazy", Path]).Exit()).Expect(0);
}
