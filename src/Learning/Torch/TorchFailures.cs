namespace AssetPricing.Learning.Torch;

/// <summary>Why the torch engine cannot run, each cause with its remedy.</summary>
internal static class TorchFailures
{
    private const string Switch = "-p:IncludeLibTorch=false";
    private const string UseFused = "The fused engine needs no libtorch, and computes the same gradients.";

    /// <summary>The platforms that TorchSharp has a shim for, as in Directory.Build.targets.</summary>
    private static readonly string[] Platforms = ["linux-x64", "osx-arm64", "win-arm64", "win-x64"];

    public static ModelException Missing(string platform)
    {
        if (!Platforms.Contains(platform))
        {
            return Failure($"The torch engine needs libtorch, which has no package for {platform}.", UseFused);
        }

        return Failure(
            "The torch engine needs libtorch, and this program was built without it.",
            $"Build asset-pricing again without {Switch}. In a program or script of your own, "
                + $"reference the package libtorch-cpu-{platform} {LibTorchFiles.Version}. {UseFused}"
        );
    }

    /// <param name="platform">This one.</param>
    /// <param name="folder">Where it was found, or null for the system's path.</param>
    public static ModelException OtherVersion(string platform, string? folder) =>
        Failure(
            $"The torch engine needs libtorch {LibTorchFiles.Version}, and the one "
                + $"{(folder is null ? "on this system" : $"in {folder}")} is another version.",
            folder is null
                ? Missing(platform).Error.Remedy
                : $"Set {LibTorchFiles.FolderVariable} to the lib folder of that version. {UseFused}"
        );

    public static ModelException NotInFolder(string folder, string file) =>
        Failure(
            $"{LibTorchFiles.FolderVariable} names the folder {folder}, which has no {file}.",
            $"Set it to the lib folder of libtorch {LibTorchFiles.Version}, or unset it."
        );

    public static ModelException SecondLibTorch(string folder) =>
        Failure(
            $"{LibTorchFiles.FolderVariable} names the folder {folder}, but this program has a libtorch of its own.",
            $"Build it with {Switch} to use that folder, or unset the variable."
        );

    /// <summary>The files are there, and the system's loader refused them with this message.</summary>
    public static ModelException NotLoaded(string platform, string loaderMessage)
    {
        // On Unix, .NET's own advice comes first and the loader's words after it.
        var lines = loaderMessage.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var cause = string.Join(" ", lines.Length > 1 ? lines[1..] : lines).TrimEnd('.');
        return Failure($"libtorch is there, but did not load: {cause}.", $"{Remedy(platform, cause)} {UseFused}");
    }

    public static ModelException NoCuda(string device, bool hasCudaLibrary)
    {
        if (hasCudaLibrary)
        {
            return Failure(
                $"Torch cannot use the device {device}: libtorch has CUDA, but finds no GPU that it can use.",
                "Check the GPU and its driver with nvidia-smi, or use the device cpu."
            );
        }

        return Failure(
            $"Torch cannot use the device {device}: this libtorch is built for the CPU only.",
            $"Use the device cpu. Or build with {Switch}, and set {LibTorchFiles.FolderVariable} to the lib folder "
                + $"of a CUDA build of libtorch {LibTorchFiles.Version}."
        );
    }

    public static ModelException BadDevice(string device, string torchMessage) =>
        Failure(
            $"Torch could not start on the device {device}: {torchMessage.Split('\n')[0].Trim()}",
            "Check the device's name, such as cpu or cuda:0."
        );

    private static string Remedy(string platform, string cause)
    {
        if (cause.Contains("GLIBCXX_") || cause.Contains("CXXABI_"))
        {
            return "It needs the C++ library of GCC 11 or later: load such a module, "
                + "or put the folder of a newer libstdc++.so.6 in LD_LIBRARY_PATH.";
        }

        if (cause.Contains("GLIBC_"))
        {
            return "It needs glibc 2.34 or later, as in RHEL 9, Debian 12 or Ubuntu 22.04.";
        }

        if (cause.Contains("failed to map segment"))
        {
            return "Its folder and the temporary one must allow programs to run: set TMPDIR to one without noexec.";
        }

        if (cause.Contains("libomp"))
        {
            return "It needs the OpenMP library: run brew install libomp.";
        }

        // Windows does not say which library it misses.
        if (platform.StartsWith("win", StringComparison.Ordinal))
        {
            return "It needs the Microsoft Visual C++ runtime: install the latest Visual C++ Redistributable.";
        }

        return $"Install what is missing, and check that it is libtorch {LibTorchFiles.Version} for {platform}.";
    }

    private static ModelException Failure(string cause, string remedy) => new(ErrorKind.InvalidInput, cause, remedy);
}
