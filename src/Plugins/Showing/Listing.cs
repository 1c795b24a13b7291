namespace AssetPricing.Plugins.Showing;

/// <summary>A column of text.</summary>
/// <param name="Heading">Its heading.</param>
/// <param name="Cells">One for each row.</param>
public sealed record TextColumn(string Heading, IReadOnlyList<string> Cells);

/// <summary>A column of numbers in a <see cref="Listing"/>.</summary>
/// <param name="Quantity">Its heading and its format.</param>
/// <param name="Values">One for each row. Null is left blank.</param>
public sealed record ValueColumn(Quantity Quantity, IReadOnlyList<double?> Values);

/// <summary>A long table, such as one of stocks, that the report's reader can sort and filter.</summary>
/// <param name="Title">What it shows.</param>
/// <param name="Texts">Its first columns, which a filter searches. The first of them names the rows.</param>
/// <param name="Numbers">Its other columns.</param>
public sealed record Listing(string Title, IReadOnlyList<TextColumn> Texts, IReadOnlyList<ValueColumn> Numbers);
