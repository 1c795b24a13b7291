namespace AssetPricing.Data.Tables;

/// <summary>The libraries that decode workbooks and Parquet report damage with exceptions of any type.</summary>
internal static class Libraries
{
    public static T Try<T>(Func<T> step, Func<Exception, T> ifDamaged)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return ifDamaged(error);
        }
    }
}
