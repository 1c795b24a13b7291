module AssetPricing.Tests.GridAccuracyTests

open System
open Xunit
open AssetPricing
open AssetPricing.MovingGrid

let private exactly (model: Market) : Solution = byRiccati model |> orFail

/// The references come from prototypes: Riccati equations for the quadratic cost, a lattice for the proportional one,
/// and a grid for the rest. Two methods agree on the row for q = 1.5 at 20 days, where the authors' networks give
/// −0.03229 and 0.03382.
/// The slack is relative, for the few units by which the last digit of a reference may be off.
[<Theory>]
[<InlineData("quadratic", 20.0, -0.0297870754, 0.0301896957, 0.0)>]
[<InlineData("quadratic", 252.0, -0.618644947, 0.0328039778, 0.0)>]
[<InlineData("quadratic", 2520.0, -6.38718733, 0.0328039778, 0.0)>]
[<InlineData("three halves", 20.0, -0.0321768, 0.0344700, 1e-5)>]
[<InlineData("three halves", 252.0, -0.582660, 0.0356702, 1e-5)>]
[<InlineData("three halves", 2520.0, -5.9946, 0.035703, 8e-5)>]
[<InlineData("nine eighths", 20.0, -0.0346377, 0.0395742, 1e-5)>]
[<InlineData("proportional", 20.0, -0.03495, 0.04098, 8e-4)>]
[<InlineData("spread and impact", 20.0, -0.0367928, 0.0434326, 1e-5)>]
let ``the paper's markets have the reference adjustments``
    (cost: string, horizon: float, price: float, volatility: float, slack: float)
    =
    let solved = onGrid (marketNamed cost horizon)
    close (1e-4 + slack) price solved.Initial.PriceAdjustment
    close (1e-4 + slack) volatility solved.Initial.VolatilityAdjustment
    Assert.InRange(solved.PriceError, 0.0, 1e-4 * abs solved.Initial.PriceAdjustment)
    Assert.InRange(solved.VolatilityError, 0.0, 1e-4 * solved.Initial.VolatilityAdjustment)

/// The references are those of the test above.
[<Fact>]
let ``a tolerance of a millionth is met`` () =
    let solved = byGrid 1e-6 (Paper.quadratic 20.0) |> orFail
    close 1e-6 -0.0297870754 solved.Initial.PriceAdjustment
    close 1e-6 0.0301896957 solved.Initial.VolatilityAdjustment
    let solved = byGrid 1e-6 (Paper.threeHalves 20.0) |> orFail
    near 3e-7 -0.0321768 solved.Initial.PriceAdjustment
    near 3e-7 0.0344700 solved.Initial.VolatilityAdjustment

let private randomModel (random: Random) (longest: float) (cost: Cost) : Market =
    let endowment = logUniform random 5e9 5e10
    let other = if random.Next 3 = 0 then -endowment * logUniform random 0.5 1.5 else -endowment

    let economy =
        { Paper.economy 0.0 with
            Agents = [ agent 1.2465e-13 endowment; agent (logUniform random 3e-14 6e-13) other ]
        }

    let economy = if random.Next 3 = 0 then startingAt (2.46e11 * random.NextDouble()) economy else economy

    let model =
        marketOver (logUniform random 0.1 longest) economy (Cost.scale (logUniform random 0.1 5.0) cost |> orFail)

    if random.Next 6 = 0 then Market.withExogenousVolatility model else model

[<Fact>]
let ``the error estimate is honest against Riccati over random markets`` () =
    let random = Random 1

    for _ in 1..30 do
        let model = randomModel random 2520.0 Paper.quadraticCost
        agrees (exactly model) (onGrid model)

[<Theory>]
[<InlineData "three halves"; InlineData "spread and impact"; InlineData "two powers"; InlineData "proportional">]
let ``the error estimate is honest against a far finer solve over random markets`` (cost: string) =
    let random = Random 2

    for _ in 1..3 do
        let model = randomModel random 60.0 (costNamed cost)
        let rough, fine = byGrid 3e-3 model |> orFail, byGrid 5e-5 model |> orFail
        near (3.0 * rough.PriceError) fine.Initial.PriceAdjustment rough.Initial.PriceAdjustment
        near (3.0 * rough.VolatilityError) fine.Initial.VolatilityAdjustment rough.Initial.VolatilityAdjustment

[<Theory; InlineData(1, 0, 0); InlineData(0, 1, 0); InlineData(0, 0, 1)>]
let ``the scheme is of more than third order in each dimension`` (lines: int, nodes: int, steps: int) =
    let domain =
        Setting.Of(Paper.nineEighths 20.0 |> Market.withPolynomialDividend [ 0.0; 1.88; 0.01 ])
        |> Result.map Pair.ofSetting
        |> orFail
        |> Domain.ofPair 1e-8

    // Two levels halve the spacing. The dimensions that are not varied are fine enough not to interfere.
    let adjustment (halvings: int) =
        let level (varies: int) (first: int) = if varies = 1 then first + 2 * halvings else 8
        let resolution = { Lines = level lines 4; Nodes = level nodes 6; Steps = level steps 4 }

        match March.solve domain resolution false (Effort.Full(Action ignore)) with
        | Ok marched -> marched.Surface.At(0.0, 0.0, domain.Pair.Start).Value.Adjustment
        | Error stop -> failwith $"The march stopped: {stop}."

    let coarse, middle, fine = adjustment 0, adjustment 1, adjustment 2
    Assert.InRange(Math.Log2(abs ((coarse - middle) / (middle - fine))), 3.0, infinity)

[<Theory; InlineData 0.01; InlineData 0.3; InlineData 5.0; InlineData 700.0; InlineData 2520.0>]
let ``any horizon agrees with Riccati`` (horizon: float) =
    agrees (exactly (Paper.quadratic horizon)) (onGrid (Paper.quadratic horizon))

/// A closed form, to first order in the time left.
[<Theory; ClassData(typeof<AllCosts>)>]
let ``over a hundredth of a day nobody has time to trade, whatever the cost`` (cost: string) =
    // Without trade Y = −γσβW·τ, and u = θ·∂Y/∂W.
    close
        2e-3
        (1.86975e-13 * 1.88 * 2.33e10 * 0.01 / 3.0)
        (onGrid (marketOver 0.01 (Paper.economy 2.33e10) (costNamed cost))).Initial.VolatilityAdjustment

[<Theory; InlineData -2e11; InlineData 0.0; InlineData 1.65e11; InlineData 2.46e11; InlineData 1e12>]
let ``any initial position agrees with Riccati`` (position: float) =
    let model = marketOver 20.0 (Paper.economy 2.19e10 |> startingAt position) Paper.quadraticCost
    agrees (exactly model) (onGrid model)

[<Fact>]
let ``away from the start the solution agrees with Riccati`` () =
    let grid, exact = onGrid (Paper.quadratic 20.0), exactly (Paper.quadratic 20.0)

    for time, w, position in [ 3.0, 2.0, 1.6e11; 10.0, -6.0, 2e11; 17.3, 8.0, 1.1e11; 19.9, 1.0, 1.7e11 ] do
        let expected, actual = exact.At(time, w, position) |> orFail, grid.At(time, w, position) |> orFail
        // The tolerance is relative to the sizes at the start: everything vanishes at the horizon.
        near (3e-4 * abs exact.Initial.PriceAdjustment) expected.PriceAdjustment actual.PriceAdjustment
        near (3e-4 * exact.Initial.VolatilityAdjustment) expected.VolatilityAdjustment actual.VolatilityAdjustment
        near (3e-4 * Paper.market.Turnover) expected.TradingRates[0] actual.TradingRates[0]

/// Turnover is a fraction of the shares a day; volatility and yearly return are fractions of the price.
let private stock (exponent: float) (turnover: float) (volatility: float) (yearly: float) (ratio: float) : Market =
    let market =
        {
            MeanPrice = 1.0
            MeanReturn = yearly / 250.0
            Volatility = volatility
            Shares = 1e9
            Turnover = 1e9 * turnover
        }

    let shape = if exponent = 1.0 then proportional 1.0 else power 1.0 exponent

    Market.calibrate (Targets.withRiskAversionRatio ratio Targets.paper) shape market |> orFail

[<Theory>]
[<InlineData(2.0, 0.03, 0.04, 0.02, 5.0, 0.0, 2520.0)>]
[<InlineData(2.0, 0.03, 0.005, 0.4, 5.0, 0.0, 252.0)>]
[<InlineData(1.5, 0.0005, 0.005, 0.4, 3.0, 0.01, 252.0)>]
[<InlineData(1.125, 0.01, 0.02, 0.1, 2.0, 0.002, 20.0)>]
[<InlineData(1.0, 0.02, 0.01, 0.05, 4.0, 0.005, 20.0)>]
let ``calibrated stocks converge``
    (exponent: float, turnover: float, volatility: float, yearly: float, ratio: float, tax: float, horizon: float)
    =
    let fitted = stock exponent turnover volatility yearly ratio

    let model =
        marketOver
            horizon
            fitted.Economy
            (if tax > 0.0 then sumOf [ fitted.UntaxedCost; proportional tax ] else fitted.UntaxedCost)

    agrees (if Coverage.Riccati.Covers model then exactly model else byGrid 1e-2 model |> orFail) (onGrid model)

/// At the positions that such a stock reaches, the marginal cost lies along the spread while trade is gradual.
[<Fact>]
let ``a proportional cost converges for a high Sharpe ratio over ten years`` () =
    let fitted = stock 1.0 0.005 0.01 0.2 2.0
    let model = marketOver 2520.0 fitted.Economy fitted.UntaxedCost
    let rough, fine = byGrid 2e-2 model |> orFail, onGrid model
    Assert.InRange(fine.PriceError, 0.0, 0.5 * rough.PriceError)
    near rough.PriceError fine.Initial.PriceAdjustment rough.Initial.PriceAdjustment
    near rough.VolatilityError fine.Initial.VolatilityAdjustment rough.Initial.VolatilityAdjustment

let private givesUpEarly (model: Market) =
    let steps = ref 0
    let count = Action(fun () -> Threading.Interlocked.Increment steps |> ignore)

    match Grid.solve (Effort.Full count) (Some 1e-9) model with
    | Ok _ -> Assert.Fail "Expected the tolerance to be out of reach."
    | Error error ->
        failsWith ErrorKind.NotConverged "above the tolerance of 1E-09" (Error error)
        Assert.InRange(steps.Value, 1, 20_000)

        let advised =
            Text.RegularExpressions.Regex.Match(error.Remedy, @"'tolerance' to (\S+)\.$").Groups[1].Value

        byGrid (Double.Parse(advised, Globalization.CultureInfo.InvariantCulture)) model |> orFail |> ignore

[<Fact>]
let ``a tolerance out of reach is given up early, and the one that is advised passes`` () =
    givesUpEarly (SeededMarkets.FadingNeeds.overDays (SeededMarkets.FadingNeeds.draw 3) 252.0)

[<SlowTheory; InlineData 135; Trait("Category", "Slow")>]
let ``the moving grid gives up early on a tolerance out of reach`` (number: int) =
    givesUpEarly (SeededMarkets.PermanentNeeds.marketOf (SeededMarkets.PermanentNeeds.draw number))
