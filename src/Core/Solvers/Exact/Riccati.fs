/// The exact solution for a quadratic cost and a dividend linear in W, for any number of agents. Marginal costs
/// and the price adjustment are then affine in the positions and W,
///     Y = Pψ + Q·W,   S − S̄ = b·ψ + u·W + e,
/// and their coefficients solve Riccati equations. Where needs fade, their state z takes the place of W.
module internal AssetPricing.Riccati

open System

/// The local tolerance leaves four digits to spare for the promised 1e-8.
[<Literal>]
let private Tolerance = 1e-12

[<Literal>]
let private LeastError = 1e-11

/// Coefficients start at zero, so below this share of their typical size their errors count as absolute.
[<Literal>]
let private FloorShare = 1e-3

/// The most numbers that the steps of a solve may store, 24 MB. Equations that need more count as too stiff.
[<Literal>]
let private MostStoredNumbers = 3_000_000

/// The coefficients form a table. Its rows are Y¹ … Yᵐ and S − S̄, its columns ψ¹ … ψᵐ, W and 1, where m is
/// one less than the number of agents: the last agent's ψ and Y balance the others'.
let private equations (setting: Setting) (finish: float) : Ode.Field =
    let m = setting.Count - 1
    let width = m + 2
    // Positions of this size make their term in the drifts comparable with the constant.
    let unit = setting.Market.Economy.Shares
    let discount = setting.Market.Discount

    Ode.Field(fun left table slope ->
        let time = finish - left
        let scale = (setting.Market.PeriodAt(min time (finish - Stretch.Margin))).TaxedCost.QuadraticScale.Value
        let adjustment = if setting.Market.Values.Endogenous then table[m * width + m] else 0.0

        // One drift for each row of the table.
        let drifts (w: float) (deviations: float[]) =
            let found = setting.Drifts(time, w, deviations, adjustment)
            let rows = found.Costs
            rows[m] <- found.Price
            rows

        let balanced = Array.zeroCreate (m + 1)
        let constant = drifts 0.0 balanced

        let perShareOf (agent: int) =
            let deviations = Array.zeroCreate (m + 1)
            deviations[agent] <- unit
            deviations[m] <- -unit
            Array.map2 (fun moved still -> (moved - still) / unit) (drifts 0.0 deviations) constant

        for column in 0 .. m + 1 do
            let source =
                if column < m then perShareOf column
                elif column = m then Array.map2 (-) (drifts 1.0 balanced) constant
                else constant

            for row in 0..m do
                let mutable transport = 0.0

                for k in 0 .. m - 1 do
                    transport <-
                        transport + table[row * width + k] * table[k * width + column] * setting.Liquidities[k]

                let discounted = discount * table[row * width + column]
                slope[row * width + column] <- transport / scale - source[row] - discounted

        // The state drifts at −κ times itself, so its coefficients fade.
        if setting.Fades then
            for row in 0..m do
                slope[row * width + m] <- slope[row * width + m] - setting.Reversion * table[row * width + m])

let private systemOf (setting: Setting) (finish: float) (final: float[]) : RiccatiDriver.System =
    let m = setting.Count - 1
    let market = setting.Market
    let size = final.Length
    let scale = market.Periods[0].TaxedCost.QuadraticScale.Value
    let penalty = Array.average setting.RiskAversions * market.Economy.Volatility ** 2.0
    let perShare = FloorShare * min (penalty * market.Days) (sqrt (penalty * scale))
    let hedges = Array.init setting.Count (fun n -> abs (setting.Hedge(n, 0.0, 1.0)))
    let perW = perShare * Array.max hedges / market.Economy.Volatility

    {
        Field = equations setting finish
        Final = final
        Stops = market.ChangeDays |> Array.filter ((>) finish) |> Array.rev |> Array.map ((-) finish)
        Floors = Array.init size (fun i -> if i % (m + 2) < m then perShare else perW * FloorShare)
        Horizon = finish
        Tolerance = Tolerance
        MostSteps = MostStoredNumbers / size
        KeepsPath = true
        Remedy = "Use the grid solver, or shorten the horizon."
    }

let private evaluate (setting: Setting) (table: float[]) (w: float) (deviations: float[]) : Backward =
    let m = setting.Count - 1
    let point = Array.append deviations[.. m - 1] [| w; 1.0 |]

    let rows =
        Array.chunkBySize (m + 2) table |> Array.map (Array.fold2 (fun sum x c -> sum + x * c) 0.0 point)

    {
        MarginalCosts = Array.append rows[.. m - 1] [| setting.Balancing rows[.. m - 1] |]
        PriceAdjustment = rows[m]
        VolatilityAdjustment = if setting.Market.Values.Endogenous then table[m * (m + 2) + m] else 0.0
    }

/// The equilibrium up to a day from which on the coefficients are those of a table.
let solveUntil (setting: Setting) (finish: float) (final: float[]) : Result<Solution, ModelError> =
    result {
        let! solved = RiccatiDriver.solve LeastError (systemOf setting finish final)
        let initial = evaluate setting solved.Path.Final 0.0 setting.InitialDeviations
        let check = evaluate setting solved.Rough 0.0 setting.InitialDeviations
        let error (read: Backward -> float) = solved.ErrorOf(read initial, read check)

        let policy =
            Policy.Everywhere(fun time w at -> evaluate setting (solved.Path.At(max 0.0 (finish - time))) w at)

        return
            PolicySolution.create
                setting
                "riccati"
                initial
                (error _.PriceAdjustment, error _.VolatilityAdjustment)
                policy
    }

/// The equilibrium, to a relative error of 1e-8 or better.
let solve (market: Market) : Result<Solution, ModelError> =
    Setting.For(Coverage.Riccati, market)
    |> Result.bind (fun setting ->
        solveUntil setting market.Days (Array.zeroCreate (setting.Count * (setting.Count + 1))))
