/// The paper's market, costs and models, and the assertions that the tests share.
///
/// The paper is Gonon, Muhle-Karbe and Shi, "Asset Pricing with General Transaction Costs: Theory and Numerics". Where
/// a test names a prototype as its source, the value was computed by a stand-alone program that is not part of this
/// project. Such values are good to a few units in their last digit.
[<AutoOpen>]
module AssetPricing.Tests.Fixtures

open System
open System.Globalization
open Xunit
open Xunit.Sdk
open AssetPricing

/// Runs every test under a culture that writes 1,5 for 1.5.
type DecimalCommaFramework(sink: Abstractions.IMessageSink) =
    inherit XunitTestFramework(sink)

    do
        let culture = CultureInfo.InvariantCulture.Clone() :?> CultureInfo
        culture.NumberFormat.NumberDecimalSeparator <- ","
        culture.NumberFormat.NumberGroupSeparator <- "."
        CultureInfo.DefaultThreadCurrentCulture <- culture

[<assembly: TestFramework("AssetPricing.Tests.Fixtures+DecimalCommaFramework", "AssetPricing.Core.Tests")>]
do ()

/// Asserts an absolute error.
let near (tolerance: float) (expected: float) (actual: float) : unit =
    if not (actual = expected || abs (actual - expected) <= tolerance) then
        Assert.Fail $"Expected {expected:R} within {tolerance:G3}, but got {actual:R}, off by {actual - expected:G3}."

/// Asserts a relative error.
let close (tolerance: float) (expected: float) (actual: float) : unit = near (tolerance * abs expected) expected actual

/// Asserts that the mean of independent draws is within four standard errors of a value.
let meanIs (expected: float) (draws: float[]) : unit =
    let mean = Array.average draws
    let variance = Array.sumBy (fun draw -> (draw - mean) ** 2.0) draws / float (draws.Length - 1)
    near (4.0 * sqrt (variance / float draws.Length)) expected mean

/// Asserts an error of this kind, whose message has these words, and which has a remedy.
let failsWith (kind: ErrorKind) (words: string) (outcome: Result<'T, ModelError>) : unit =
    match outcome with
    | Ok _ -> Assert.Fail $"Expected an error that says '{words}', but got a result."
    | Error error ->
        Assert.Contains(words, error.Message, StringComparison.Ordinal)
        Assert.Equal(kind, error.Kind)
        Assert.NotEmpty error.Remedy

/// Asserts an invalid-input error whose message has these words.
let rejects (words: string) (outcome: Result<'T, ModelError>) : unit = failsWith ErrorKind.InvalidInput words outcome

let proportional (scale: float) : Cost = Cost.proportional scale |> orFail
let power (scale: float) (exponent: float) : Cost = Cost.power scale exponent |> orFail

let crossover (scale: float) (exponent: float) (threshold: float) : Cost =
    Cost.crossover scale exponent threshold |> orFail

let sumOf (costs: Cost list) : Cost = Cost.sum costs |> orFail
let ofFunction (cost: float -> float) : Cost = Cost.ofFunction cost |> orFail

let agent (riskAversion: float) (endowment: float) : Agent =
    { RiskAversion = riskAversion; Endowment = endowment; Position = None }

/// The economy with the first agent starting from this many shares.
let startingAt (position: float) (economy: Economy) : Economy =
    { economy with
        Agents = { economy.Agents.Head with Position = Some position } :: economy.Agents.Tail
    }

/// A market with permanent needs, which the solvers below solve over so many days.
let marketOver (days: float) (economy: Economy) (cost: Cost) : Market = (Market.create economy cost).Over days

let private by (method: Method) (market: Market) = Market.solveBy method (Horizon.days market.Days) market
let byAutomatic: Market -> Result<Solution, ModelError> = by Method.automatic
let byRiccati: Market -> Result<Solution, ModelError> = by Method.riccati
let byGrid (tolerance: float) : Market -> Result<Solution, ModelError> = by (Method.withTolerance tolerance Method.grid)

let fadingLongRun (reversion: float) (economy: Economy) (cost: Cost) : Result<LongRunSolution, ModelError> =
    Market.create economy cost |> Market.withFadingNeeds reversion |> Market.longRun

let permanentLongRun: Economy -> Cost -> Result<LongRunSolution, ModelError> = fadingLongRun 0.0

/// A long run's path with its volumes, which its snapshots do not have.
let pathOf (solved: LongRunSolution) (days: int) (brownian: BrownianPath) : Result<LongRunPath, ModelError> =
    Simulation.pathAndNeeds solved.Market solved.Steady days brownian |> Result.map fst

/// The factor by which a calibration multiplied the cost that it was given.
let scaleOf (calibrated: Market) : float = calibrated.Values.Fit.Value.Cost.Scale

type Solution with
    member this.PriceError: float = this.PriceAdjustment.Error.Value
    member this.VolatilityError: float = this.VolatilityAdjustment.Error.Value

/// The calibration of the paper's Section 5. Its γ̄ = 8.31e-14 gives γ¹ = 1.5γ̄ and γ² = 3γ̄, so that the agents' fair
/// shares of the supply are 1.64e11 and 8.2e10, and their mean γ is 1.86975e-13. The price makes the paper's cost of
/// 0.25% equal to 0.312, the value that it computes with.
[<RequireQualifiedAccess>]
module Paper =
    let market: MarketFigures =
        {
            MeanPrice = 124.8
            MeanReturn = 8.31e-14 * 2.46e11 * 1.88 * 1.88
            Volatility = 1.88
            Shares = 2.46e11
            Turnover = 1.84e9
        }

    /// The paper's two agents, with these endowments.
    let economyWith (first: float) (second: float) : Economy =
        {
            Volatility = market.Volatility
            Shares = market.Shares
            Price = market.MeanPrice
            Agents = [ agent 1.2465e-13 first; agent 2.493e-13 second ]
        }

    /// The paper's two agents, with endowments β and −β.
    let economy (endowment: float) : Economy = economyWith endowment -endowment

    let quadraticCost: Cost = power 1.08e-10 2.0
    let threeHalvesCost: Cost = power 5.22e-6 1.5
    let nineEighthsCost: Cost = power 0.019 1.125
    let proportionalCost: Cost = proportional 0.312
    let spreadAndImpactCost: Cost = sumOf [ threeHalvesCost; proportional 0.124 ]

    let quadratic (horizon: float) : Market = marketOver horizon (economy 2.19e10) quadraticCost
    let threeHalves (horizon: float) : Market = marketOver horizon (economy 2.33e10) threeHalvesCost
    let nineEighths (horizon: float) : Market = marketOver horizon (economy 2.50e10) nineEighthsCost
    let proportional (horizon: float) : Market = marketOver horizon (economy 2.57e10) proportionalCost
    let spreadAndImpact (horizon: float) : Market = marketOver horizon (economy 2.33e10) spreadAndImpactCost

/// The test case of github.com/xf-shi/Reinforced-GAN.
let tenAgents: Market =
    let agents =
        [ 28.9; 14.9; 11.8; -14.0; -19.1; -27.0; 22.2; 31.5; -26.3; -22.9 ]
        |> List.mapi (fun n endowment -> agent (1.0 + 0.1 * float n) endowment)

    marketOver 0.2 { Volatility = 1.0; Shares = 1.0; Price = 1.0; Agents = agents } (power 0.01 2.0)
    |> Market.withPolynomialDividend [ 0.4; 1.0 ]

/// One cost of each type, of about the paper's size.
let costNamed (name: string) : Cost =
    match name with
    | "proportional" -> Paper.proportionalCost
    | "quadratic" -> Paper.quadraticCost
    | "three halves" -> Paper.threeHalvesCost
    | "nearly proportional" -> power 0.25 1.01
    | "crossover" -> crossover 2e-10 1.5 1e9
    | "two powers" -> sumOf [ power 0.01 1.125; power 5e-11 2.0 ]
    | "spread and impact" -> Paper.spreadAndImpactCost
    | "spread and crossover" -> sumOf [ proportional 0.1; crossover 2e-10 1.25 1e9 ]
    | "function" -> ofFunction (fun v -> 3e-6 * abs v ** 1.5 + 2e-11 * v * v)
    | _ -> invalidArg (nameof name) name

/// The names of the costs that have a finite trading rate, for ClassData.
type ImpactCosts() as this =
    inherit TheoryData<string>()

    do
        [ "quadratic"; "three halves"; "nearly proportional"; "crossover"; "two powers" ]
        @ [ "spread and impact"; "spread and crossover"; "function" ]
        |> List.iter this.Add

/// The names of all the costs, for ClassData.
type AllCosts() as this =
    inherit ImpactCosts()
    do this.Add "proportional"

let logUniform = SeededMarkets.Draws.logUniform

/// The paper's model for a cost, over a horizon.
let marketNamed (name: string) (horizon: float) : Market =
    match name with
    | "quadratic" -> Paper.quadratic horizon
    | "nine eighths" -> Paper.nineEighths horizon
    | "proportional" -> Paper.proportional horizon
    | _ -> marketOver horizon (Paper.economy 2.33e10) (costNamed name)

/// The grid's solution at the default tolerance.
let onGrid (model: Market) : Solution = byGrid 1e-4 model |> orFail

/// Asserts that the initial adjustments differ by no more than three times the error estimates.
let agrees (expected: Solution) (actual: Solution) : unit =
    near
        (3.0 * (expected.PriceError + actual.PriceError))
        expected.Initial.PriceAdjustment
        actual.Initial.PriceAdjustment

    near
        (3.0 * (expected.VolatilityError + actual.VolatilityError))
        expected.Initial.VolatilityAdjustment
        actual.Initial.VolatilityAdjustment

/// A theory that runs only in the Cake target "slow".
type SlowTheoryAttribute() as this =
    inherit TheoryAttribute()

    do
        if isNull (Environment.GetEnvironmentVariable "ASSET_PRICING_SLOW") then
            this.Skip <- "Slow: set ASSET_PRICING_SLOW=1, or run the Cake target slow."

/// The numbers of a whole seeded family of markets, for ClassData.
type AllMarkets() as this =
    inherit TheoryData<int>()
    do List.iter this.Add [ 0 .. SeededMarkets.Draws.Count - 1 ]
