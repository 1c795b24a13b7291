namespace AssetPricing.Data;

internal static class Dictionaries
{
    /// <summary>A key's value, which is added empty if the key is new.</summary>
    public static TValue Entry<TKey, TValue>(this IDictionary<TKey, TValue> entries, TKey key)
        where TValue : new() => entries.TryGetValue(key, out var value) ? value : entries[key] = new();
}
