using AssetPricing.Data.Headings;

namespace AssetPricing.Data.Columns;

/// <summary>Gives headings the meanings that they have only in a vendor's layout.</summary>
internal static class VendorHeadings
{
    public static Header Apply(Header header)
    {
        var keys = header.Columns.ConvertAll(column => Key(column.Name));
        var present = keys.ToHashSet();
        bool Matches(Vendor vendor) => vendor.Layouts.Any(layout => present.IsSupersetOf(layout.Split(' ')));

        var layouts = Vendors.All.Where(Matches).Select(vendor => vendor.LayoutMeanings()).ToList();
        Column Explained(Column column, string key)
        {
            if (layouts.Find(layout => layout.ContainsKey(key)) is not { } meanings)
            {
                return column;
            }

            // Words that were taken for a ticker are part of the name.
            var stock = column.Stock == column.Meaning?.Qualifier ? "" : column.Stock;
            return column with { Meaning = meanings[key], Stock = stock };
        }

        return header with
        {
            Columns = [.. header.Columns.Zip(keys, Explained)],
        };
    }

    /// <summary>A dollar sign in front is part of Qlib's names.</summary>
    private static string Key(string heading) => (heading is ['$', ..] ? "$" : "") + Vocabulary.Key(heading);
}
