namespace AssetPricing
type internal K =
    static member G(n: string, d: float) : float = match System.Environment.GetEnvironmentVariable("K" + n) with null -> d | s -> float s
