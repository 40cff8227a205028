using System.Runtime.InteropServices;
using GenoPheno.Sweeps.Experiments;

namespace GenoPheno.Models.Boosted;

/// <summary>The part of LightGBM's C interface (c_api.h) that training needs. Its package holds no .NET binding.</summary>
internal static unsafe partial class LightGbm
{
    public const int Float32 = 0;

    private const string Library = "lib_lightgbm";
    private const string Homebrew = $"/opt/homebrew/lib/{Library}.dylib";

    static LightGbm() =>
        NativeLibrary.SetDllImportResolver(typeof(LightGbm).Assembly, (name, _, _) => name == Library ? Handle.Value : 0);

    private static Lazy<nint> Handle { get; } = new(Load);

    public static void Check(int status)
    {
        if (status != 0)
        {
            throw new InvalidOperationException($"LightGBM failed: {Marshal.PtrToStringUTF8(GetLastError())}");
        }
    }

    [LibraryImport(Library, EntryPoint = "LGBM_DatasetCreateFromMat", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int DatasetCreateFromMat(
        float[] values,
        int type,
        int rows,
        int columns,
        int isRowMajor,
        string parameters,
        nint reference,
        out nint dataset
    );

    [LibraryImport(Library, EntryPoint = "LGBM_DatasetCreateByReference")]
    public static partial int DatasetCreateByReference(nint reference, long rows, out nint dataset);

    [LibraryImport(Library, EntryPoint = "LGBM_DatasetPushRows")]
    public static partial int DatasetPushRows(nint dataset, float[] values, int type, int rows, int columns, int firstRow);

    [LibraryImport(Library, EntryPoint = "LGBM_DatasetSetField", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int DatasetSetField(nint dataset, string name, float[] values, int count, int type);

    [LibraryImport(Library, EntryPoint = "LGBM_DatasetFree")]
    public static partial int DatasetFree(nint dataset);

    [LibraryImport(Library, EntryPoint = "LGBM_BoosterCreate", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int BoosterCreate(nint dataset, string parameters, out nint booster);

    [LibraryImport(Library, EntryPoint = "LGBM_BoosterAddValidData")]
    public static partial int BoosterAddValidData(nint booster, nint dataset);

    [LibraryImport(Library, EntryPoint = "LGBM_BoosterUpdateOneIter")]
    public static partial int BoosterUpdateOneIter(nint booster, out int foundNoSplit);

    [LibraryImport(Library, EntryPoint = "LGBM_BoosterGetCurrentIteration")]
    public static partial int BoosterGetCurrentIteration(nint booster, out int trees);

    [LibraryImport(Library, EntryPoint = "LGBM_BoosterGetPredict")]
    public static partial int BoosterGetPredict(nint booster, int dataset, out long count, [Out] double[] predictions);

    [LibraryImport(Library, EntryPoint = "LGBM_BoosterSaveModelToString")]
    public static partial int BoosterSaveModelToString(
        nint booster,
        int firstTree,
        int trees,
        int importanceType,
        long capacity,
        out long length,
        [Out] byte[] text
    );

    [LibraryImport(Library, EntryPoint = "LGBM_BoosterFree")]
    public static partial int BoosterFree(nint booster);

    [LibraryImport(Library, EntryPoint = "LGBM_GetLastError")]
    private static partial nint GetLastError();

    private static nint Load()
    {
        // LightGBM needs libgomp.so.1, which a bare Linux lacks. The build ships libtorch's copy under another file name, and once
        // that is loaded, the system's loader knows it by the name inside it.
        var folders = $"{AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES")}".Split(Path.PathSeparator).Append(AppContext.BaseDirectory);
        _ = folders
            .Where(Directory.Exists)
            .SelectMany(folder => Directory.GetFiles(folder, "libgomp*.so.1"))
            .Any(path => NativeLibrary.TryLoad(path, out _));

        var platform = RuntimeInformation.RuntimeIdentifier;
        return NativeLibrary.TryLoad(Library, typeof(LightGbm).Assembly, null, out var handle)
            || NativeLibrary.TryLoad(Homebrew, out handle)
            ? handle
            : throw new ExperimentFailedException($"LightGBM cannot be loaded on this {platform} machine; {Remedy()}");
    }

    private static string Remedy() =>
        OperatingSystem.IsMacOS() ? "run `brew install lightgbm`"
        : OperatingSystem.IsWindows() ? "it needs x64 and Microsoft's Visual C++ Redistributable"
        : $"put the folder of a {Library}.so of version 4, such as conda-forge's liblightgbm, on LD_LIBRARY_PATH";
}
