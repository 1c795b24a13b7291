namespace AssetPricing

open System

/// The finite-horizon equilibrium of several assets, at time zero. Each array has an entry for each asset.
[<Sealed>]
type AssetsEquilibrium
    internal (horizon: float, prices: float[], adjustments: float[] * float[], errors: float[] * float[]) =

    /// S − S̄, in currency.
    member _.PriceAdjustments: float[] = Array.copy (fst adjustments)

    /// How much more volatile each price is than without costs, in currency per √day.
    member _.VolatilityAdjustments: float[] = Array.copy (snd adjustments)

    /// Estimates of the absolute errors in the price adjustments.
    member _.PriceErrors: float[] = Array.copy (fst errors)

    /// The same for the volatility adjustments.
    member _.VolatilityErrors: float[] = Array.copy (snd errors)

    /// The yearly return that trading costs add, as a fraction of each price.
    member _.LiquidityPremia(daysPerYear: float) : float[] =
        Array.map2 (fun adjustment price -> 0.0 - adjustment / horizon * daysPerYear / price) (fst adjustments) prices

    /// Each asset's price adjustment, with its error.
    override _.ToString() : string =
        let estimates =
            Array.map2 (fun value error -> Estimate(value, Some error).ToString()) (fst adjustments) (fst errors)

        "Price adjustments over " + show horizon + " days: " + String.Join(", ", estimates)

/// The equations of Riccati.fs with a matrix for each number, stated in the portfolios, where Λ is the identity and the
/// dividends' volatility α is diagonal. With m one less than the number of agents, the unknowns form a table of
/// matrices. Its rows are Y¹ … Yᵐ and S − S̄, and its columns ψ¹ … ψᵐ and W. The constant of S − S̄ follows the table.
/// With two agents the second row is the first times a number, and is left out.
[<Sealed>]
type internal MatrixRiccati(economy: AssetEconomy, portfolios: Portfolios) =
    /// Coefficients start at zero, so below this share of their typical size their errors count as absolute.
    [<Literal>]
    let FloorShare = 0.05

    let count, side = portfolios.Count, portfolios.Side
    let area = side * side
    let aversions = economy.Agents |> List.map _.RiskAversion |> List.toArray
    let m = aversions.Length - 1
    let aggregate = economy.AggregateAversion
    let deviations = Array.map sqrt portfolios.Variances
    let supply = Square.apply side portfolios.OfShares [| for asset in economy.Assets -> asset.Shares |]
    let exposures = [| for agent in economy.Agents -> portfolios.Exposure(List.toArray agent.Needs) |]
    let start (row: int) (column: int) = (row * (m + 1) + column) * area
    let lastRow = if m = 1 then 0 else m
    let constant = start (lastRow + 1) 0

    /// For each agent but the last, the weight of their exposure σ(σ′ψ + α′ξW) in each row's drift.
    let weights = Array.init m (Equations.exposureWeights aversions (Array.create (m + 1) 1.0))

    let weight (row: int) (n: int) : float = weights[n][row]

    /// The transpose of what each row's drift has of α′ξ.
    let hedges =
        Array.init (lastRow + 1) (fun row ->
            Square.init count (fun j i ->
                deviations[i] * Array.sum (Array.init m (fun n -> weight row n * exposures[n][i * side + j]))))

    let writeAdjustment (table: float[]) (adjustment: float[]) : unit =
        Array.Clear adjustment
        let ratio = weight m 0 / weight lastRow 0
        Kernels.addScaled (Span adjustment) (if m = 1 then ratio else 1.0) (ReadOnlySpan(table, start lastRow m, area))

    /// Adds each entry of the table at (row, n) times that at (n, column) to the slope's at (row, column). With two
    /// agents, the first entry is symmetric.
    let addProducts (table: float[]) (slope: float[]) (row: int) (column: int) : unit =
        for n in 0 .. m - 1 do
            let left, sum = Memory(table, start row n, area), Memory(slope, start row column, area)

            if m = 1 && column = 0 then
                Square.addOwnProduct side left sum
            else
                Square.addProduct side left (Memory(Square.transposeAt side table (start n column))) sum

    member _.Size: int = constant + count

    member _.Field: Ode.Field =
        let volatility: float[] = Array.zeroCreate area
        let covariance: float[] = Array.zeroCreate area
        let hedged: float[] = Array.zeroCreate area

        Ode.Field(fun _ table slope ->
            let subtract (row: int) (column: int) (factor: float) (matrix: float[]) =
                Kernels.addScaled (Span(slope, start row column, area)) -factor (ReadOnlySpan matrix)

            Array.Clear slope
            writeAdjustment table volatility
            let premium = Equations.premiumOfAssets side aggregate supply deviations volatility

            for i in 0 .. count - 1 do
                slope[constant + i] <- -premium[i]
                volatility[i * side + i] <- volatility[i * side + i] + deviations[i]

            let ofPositions () =
                Array.Clear covariance
                Equations.addExposurePerShare side volatility covariance

                for row in 0..lastRow do
                    for column in 0 .. m - 1 do
                        subtract row column (weight row column) covariance
                        addProducts table slope row column

            let ofShocks () =
                for row in 0..lastRow do
                    Array.Clear hedged
                    Equations.addExposureOfHedge side volatility hedges[row] hedged
                    subtract row m 1.0 hedged
                    addProducts table slope row m

            // Each part's passes over memory then run beside the other's products.
            let each = if side > Kernels.RightBlock then Parallel.map else Array.map
            each (fun part -> part ()) [| ofShocks; ofPositions |] |> ignore)

    member this.Floors(horizon: float) : float[] =
        let mean = economy.MeanAversion

        let perPosition =
            portfolios.Variances |> Array.map (fun d -> min (mean * d * horizon) (sqrt (mean * d)))

        let needIn (i: int) =
            exposures |> Array.map (fun own -> sqrt (Square.rowProduct side i own own)) |> Array.max

        let perShock = Array.init count (fun i -> perPosition[i] * needIn i)

        let risk =
            sqrt (Array.fold2 (fun sum d shares -> sum + d * shares * shares) 0.0 portfolios.Variances supply)

        let ofPositions = Square.init count (fun i j -> sqrt (perPosition[i] * perPosition[j]))
        let ofShocks = Square.init count (fun i _ -> perShock[i])

        Array.init this.Size (fun place ->
            if place >= constant then
                FloorShare * perShock[place - constant] * aggregate * risk * horizon
            else
                FloorShare * (if place / area % (m + 1) < m then ofPositions else ofShocks)[place % area])

    /// Each asset's price adjustment and volatility adjustment.
    member _.Adjustments(table: float[]) : float[] * float[] =
        let adjustment = Array.zeroCreate area
        writeAdjustment table adjustment
        let added = Square.product side portfolios.ToPrices adjustment
        let frictionless = Square.init count (fun k j -> portfolios.ToPrices[k * side + j] * deviations[j])

        let lengthening (k: int) =
            let variance = economy.Covariance[k, k]
            let rise = 2.0 * Square.rowProduct side k frictionless added + Square.rowProduct side k added added
            rise / (sqrt (variance + rise) + sqrt variance)

        Square.apply side portfolios.ToPrices table[constant..], Array.init count lengthening

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal MatrixRiccati =
    /// The least error that is claimed is this share of the relative error to reach.
    [<Literal>]
    let private LeastShare = 0.05

    /// The most numbers in the table. Ten arrays of them are held at once, which is 400 MB.
    [<Literal>]
    let private MostNumbers = 5e6

    /// The most multiplications in one solve, which take some minutes.
    [<Literal>]
    let private MostWork = 4e12

    /// Small tables are held up by the steps themselves.
    [<Literal>]
    let private MostSteps = 2e5

    let solve
        (checkpoint: Action)
        (tolerance: float)
        (horizon: float)
        (economy: AssetEconomy)
        (portfolios: Portfolios)
        : Result<AssetsEquilibrium, ModelError> =
        let rows = float (economy.Agents.Length * portfolios.Side)

        let systemOf (equations: MatrixRiccati) : RiccatiDriver.System =
            let inner, floors = equations.Field, equations.Floors horizon

            {
                Field =
                    Ode.Field(fun time table slope ->
                        checkpoint.Invoke()
                        inner.Invoke(time, table, slope))
                Final = Array.zeroCreate floors.Length
                Stops = [||]
                Floors = floors
                Horizon = horizon
                // A step's error is held for every entry of the table, of which a price is a sum. So the local
                // tolerance can be the relative error to reach.
                Tolerance = tolerance
                MostSteps = int (min MostSteps (MostWork / (3.0 * rows ** 3.0)))
                KeepsPath = false
                Remedy = "Shorten the horizon, or put the assets in fewer groups."
            }

        result {
            do! within "horizon" 1e-6 Horizon.MostDays horizon

            do!
                if rows * rows <= MostNumbers then
                    Ok()
                else
                    fail
                        ErrorKind.NotApplicable
                        "There are too many agents for so many assets."
                        ("Keep their product below about " + show (floor (sqrt MostNumbers)) + ".")

            let equations = MatrixRiccati(economy, portfolios)
            let! solved = RiccatiDriver.solve (LeastShare * tolerance) (systemOf equations)
            let roughPrices, roughVolatilities = equations.Adjustments solved.Rough
            let prices, volatilities = equations.Adjustments solved.Path.Final
            let errors = Array.map2 (fun fine rough -> solved.ErrorOf(fine, rough))

            return
                AssetsEquilibrium(
                    horizon,
                    [| for asset in economy.Assets -> asset.Price |],
                    (prices, volatilities),
                    (errors prices roughPrices, errors volatilities roughVolatilities)
                )
        }
