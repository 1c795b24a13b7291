namespace AssetPricing.Host.Display;

/// <summary>Standard output, and the line of progress on standard error that must make way for it.</summary>
internal static class Terminal
{
    private static readonly Lock Writing = new();
    private static bool hasPrinted;

    public static bool IsInteractive { get; } =
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>What removes the line, so that other text can take its place.</summary>
    public static string Erase => IsInteractive ? "\r\e[K" : "";

    /// <summary>Writes a command's answer, after which the line is not drawn again.</summary>
    public static void Print(string text)
    {
        lock (Writing)
        {
            hasPrinted = true;
            Console.Error.Write(Erase);
        }

        Console.Out.Write(text);
    }

    public static void Draw(string line)
    {
        lock (Writing)
        {
            Console.Error.Write(hasPrinted ? "" : Erase + line);
        }
    }
}
