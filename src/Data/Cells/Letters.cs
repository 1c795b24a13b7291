using System.Text;

namespace AssetPricing.Data.Cells;

/// <summary>Compares words whatever their case and accents.</summary>
internal static class Letters
{
    private const string Accented = "àáâãäåąçćčèéêëęěìíîïıİłñńòóôõöøśşšğùúûüýźżžё";
    private const string Plain = "aaaaaaaccceeeeeeiiiiiilnnoooooosssguuuuyzzzе";

    /// <summary>Lower case without accents.</summary>
    public static string Fold(string text)
    {
        var folded = new StringBuilder(text.Length);
        foreach (var letter in text.ToLowerInvariant())
        {
            if (!IsCombiningAccent(letter))
            {
                var at = Accented.IndexOf(letter);
                folded.Append(at >= 0 ? Plain[at] : letter);
            }
        }

        return folded.ToString();
    }

    /// <summary>Whether a text is one of some words, in any letter case.</summary>
    public static bool IsAmong(ReadOnlySpan<char> text, string[] words)
    {
        foreach (var word in words)
        {
            if (text.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsCombiningAccent(char letter) => letter is >= '\u0300' and <= '\u036F';
}
