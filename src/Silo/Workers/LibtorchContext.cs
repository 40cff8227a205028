using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace GenoPheno.Silo.Workers;

/// <summary>
/// Where a worker lives when it is to use the machine's libtorch. TorchSharp asks .NET for the library by name, and .NET would find
/// the bundled one beside the program first, whatever is loaded already. Only a load context of one's own is asked before that.
/// </summary>
internal sealed class LibtorchContext : AssemblyLoadContext
{
    private readonly nint _libtorch;

    /// <exception cref="DllNotFoundException">It cannot be loaded, or is of another version.</exception>
    public LibtorchContext(string folder)
    {
        _libtorch = NativeLibrary.Load(Path.Combine(folder, "libtorch.so"));
        var version =
            NativeLibrary.TryGetExport(_libtorch, "aoti_torch_abi_version", out var export)
            && Marshal.GetDelegateForFunctionPointer<AbiVersion>(export)() is var packed
                ? $"{packed >> 56}.{(packed >> 48) & 0xFF}"
                : "of an older version";
        if (version != Libtorch.Version)
        {
            throw new DllNotFoundException(Libtorch.WrongVersion(folder, version));
        }
    }

    private delegate ulong AbiVersion();

    /// <summary>Calls this context's copy of a static method.</summary>
    public int Call(Func<string, int> method, string argument) =>
        (
            (MethodInfo)
                LoadFromAssemblyName(method.Method.Module.Assembly.GetName()).ManifestModule.ResolveMethod(method.Method.MetadataToken)!
        ).CreateDelegate<Func<string, int>>()(argument);

    protected override Assembly? Load(AssemblyName assemblyName) =>
        assemblyName.Name is { } name && (name == "TorchSharp" || name.StartsWith("GenoPheno.", StringComparison.Ordinal))
            ? LoadFromAssemblyPath(Path.Combine(AppContext.BaseDirectory, $"{name}.dll"))
            : null;

    // libtorch.so has brought both along, where they exist.
    protected override nint LoadUnmanagedDll(string unmanagedDllName) => unmanagedDllName is "torch_cpu" or "torch_cuda" ? _libtorch : 0;
}
