using System.Runtime.InteropServices;
using TorchSharp;

namespace AssetPricing.Learning.Torch;

/// <summary>
/// Loads libtorch on first use, which takes half a second. TorchSharp's own loading hides the cause of a failure, and
/// prints a long trace to standard output.
/// </summary>
internal static class TorchRuntime
{
    private const string MainLibrary = "torch";
    private const string CpuLibrary = "torch_cpu";
    private const string CudaLibrary = "torch_cuda";

    /// <summary>Each comes after those it needs, since on macOS and Windows they do not all find one another.</summary>
    private static readonly string[] LoadOrder = ["c10", CpuLibrary, CudaLibrary, MainLibrary];

    /// <summary>Whether the libtorch that was loaded has CUDA.</summary>
    private static readonly Lazy<bool> Loaded = new(Load);

    private delegate ulong AbiVersion();

    /// <summary>Readies this thread to use a device, or says why it cannot.</summary>
    public static torch.Device Open(string name)
    {
        var hasCudaLibrary = Loaded.Value;
        try
        {
            // Small eager operations are all dispatch, and a fixed count keeps results the same on any number of
            // cores. MKL and OpenMP keep the count for each calling thread, so every user sets it.
            torch.set_num_threads(1);
            if (DeviceUse.IsOfKind(name, "cuda") && !(hasCudaLibrary && torch.cuda.is_available()))
            {
                throw TorchFailures.NoCuda(name, hasCudaLibrary);
            }

            var device = torch.device(name);
            using var probe = torch.zeros(1, device: device);
            return device;
        }
        catch (Exception error) when (IsLoadFailure(error))
        {
            throw TorchFailures.NotLoaded(LibTorchFiles.Platform, error.GetBaseException().Message);
        }
        catch (Exception error) when (IsBadDevice(error))
        {
            throw TorchFailures.BadDevice(name, error.Message);
        }
    }

    private static bool IsLoadFailure(Exception error) =>
        error
            is DllNotFoundException
                or BadImageFormatException
                or TypeInitializationException
                or NotSupportedException
                or IOException
                or UnauthorizedAccessException;

    private static bool IsBadDevice(Exception error) =>
        error
            is ExternalException
                or InvalidOperationException
                or ArgumentException
                or FormatException
                or OverflowException;

    private static bool Load()
    {
        var shim = LibTorchFiles.Find(LibTorchFiles.Shim) ?? throw TorchFailures.Missing(LibTorchFiles.Platform);
        try
        {
            var folder = Path.GetDirectoryName(FindLibTorch());

            // TorchSharp gathers the parts of a script's CUDA package itself.
            if (folder is null && LibTorchFiles.HasCudaPackage)
            {
                return true;
            }

            var loaded = new Dictionary<string, nint>();
            foreach (var library in LoadOrder)
            {
                if (Load(folder, library) is { } own)
                {
                    loaded[library] = own;
                }
            }

            RequireFit(loaded, folder);
            var handle = OperatingSystem.IsLinux() ? LinuxShim.Load(shim) : NativeLibrary.Load(shim);
            DllImportResolver resolver = (name, _, _) => name == LibTorchFiles.Shim ? handle : 0;
            NativeLibrary.SetDllImportResolver(typeof(torch).Assembly, resolver);
            return loaded.ContainsKey(CudaLibrary);
        }
        catch (Exception error) when (IsLoadFailure(error))
        {
            throw TorchFailures.NotLoaded(LibTorchFiles.Platform, error.Message);
        }
    }

    private static string? FindLibTorch()
    {
        if (LibTorchFiles.GivenFolder is not { } folder)
        {
            return LibTorchFiles.Find(MainLibrary);
        }

        var given = LibTorchFiles.In(folder, MainLibrary)
            ?? throw TorchFailures.NotInFolder(folder, LibTorchFiles.FileName(MainLibrary));

        // TorchSharp would load the program's own as well, and a second libtorch ends the process.
        var own = LibTorchFiles.BesideProgram(MainLibrary);
        return own is null || own == given ? given : throw TorchFailures.SecondLibTorch(folder);
    }

    /// <summary>A library of a folder or, without one, one that is loaded or on the system's path.</summary>
    private static nint? Load(string? folder, string library)
    {
        if (folder is not null)
        {
            return LibTorchFiles.In(folder, library) is { } file ? NativeLibrary.Load(file) : null;
        }

        return NativeLibrary.TryLoad(LibTorchFiles.FileName(library), out var handle) ? handle : null;
    }

    /// <summary>TorchSharp works with one version alone. Old ones do not state theirs.</summary>
    private static void RequireFit(Dictionary<string, nint> loaded, string? folder)
    {
        if (!loaded.ContainsKey(MainLibrary))
        {
            throw TorchFailures.Missing(LibTorchFiles.Platform);
        }

        // The major and the minor version are the two highest bytes.
        var stated = NativeLibrary.TryGetExport(
            loaded.GetValueOrDefault(CpuLibrary, loaded[MainLibrary]),
            "aoti_torch_abi_version",
            out var export
        )
            ? Marshal.GetDelegateForFunctionPointer<AbiVersion>(export)()
            : 0;
        if (!LibTorchFiles.Version.StartsWith($"{stated >> 56}.{(byte)(stated >> 48)}.", StringComparison.Ordinal))
        {
            throw TorchFailures.OtherVersion(LibTorchFiles.Platform, folder);
        }
    }
}
