module AssetPricing.Tests.FrictionlessPriceTests

open MathNet.Numerics
open Xunit
open AssetPricing

let private priceOf (market: Market) : FrictionlessPrice = (Setting.Of market |> orFail).Frictionless
let private tilt = 2.0 * 8.31e-14 * 2.46e11

let private agree (tolerance: float) (horizon: float) (exact: FrictionlessPrice) (general: FrictionlessPrice) : unit =
    let root = sqrt horizon

    for time in [ 0.0; 0.37 * horizon; horizon ] do
        for w in [ -2.0 * root; 0.0; 0.7 * root ] do
            near (tolerance * 1.88 * root) (exact.Price time w) (general.Price time w)
            near (tolerance * 1.88) (exact.Volatility time w) (general.Volatility time w)

/// The transform at time zero by quadrature, without aggregate endowment.
let private transform (horizon: float) (dividend: float -> float) : float =
    let weighted (z: float) =
        exp (-tilt * dividend (z * sqrt horizon) - 0.5 * z * z) / Constants.Sqrt2Pi

    -log(List.sumBy (fun z -> Integrate.GaussLegendre(weighted, z, z + 1.0, 16)) [ -20.0 .. 19.0 ])
    / tilt

/// The closed form S̄ = S̄₀ + γ̄sa²·t + aW.
[<Fact>]
let ``the Bachelier price starts at the economy's and drifts at the frictionless return`` () =
    for market in [ Paper.quadratic 20.0; Paper.quadratic 20.0 |> Market.withExogenousVolatility ] do
        let price = priceOf market
        close 1e-14 124.8 (price.Price 0.0 0.0)
        close 1e-14 (124.8 + 5.0 * Paper.market.MeanReturn + 1.88 * 3.0) (price.Price 5.0 3.0)
        close 1e-14 1.88 (price.Volatility 5.0 3.0)

/// The drift is γ̄σ̄(sσ̄ + ξ), as in the paper's Section 6.2, and 10.73 is the dividend at W = 3.
[<Fact>]
let ``the closed form solves the pricing equation with an aggregate endowment`` () =
    let market = marketOver 20.0 (Paper.economyWith 3e11 -1e10) Paper.quadraticCost
    let price = priceOf (market |> Market.withPolynomialDividend [ 5.0; 1.88; 0.01 ])
    let at = price.Price 8.0
    let volatility = price.Volatility 8.0 3.0

    let drift =
        (price.Price 8.001 3.0 - price.Price 7.999 3.0) / 2e-3 + 0.5 * (at 4.0 - 2.0 * at 3.0 + at 2.0)

    close 1e-12 (at 3.5 - at 2.5) volatility
    close 1e-8 (8.31e-14 * volatility * (2.46e11 * volatility + 2.9e11 * 3.0)) drift
    close 1e-14 10.73 (price.Price 20.0 3.0)

[<Theory>]
[<InlineData(20.0, 0.01, -2.33e10)>]
[<InlineData(20.0, -0.01, 1e10)>]
[<InlineData(252.0, 0.01, -1e10)>]
[<InlineData(2520.0, 0.0, -2.33e10)>]
let ``a quadratic dividend given as a function matches the closed form``
    (horizon: float, convexity: float, second: float)
    =
    let market = marketOver horizon (Paper.economyWith 2.33e10 second) Paper.threeHalvesCost
    let exact = priceOf (market |> Market.withPolynomialDividend [ 0.0; 1.88; convexity ])
    agree 1e-5 horizon exact (priceOf (market |> Market.withDividend (fun w -> 1.88 * w + convexity * w * w)))

[<Fact>]
let ``linear endowments given as functions match the closed form`` () =
    let market = marketOver 20.0 (Paper.economyWith 3e10 -1e10) Paper.quadraticCost
    let given = market |> Market.withEndowments [ (fun _ w -> 3e10 * w); (fun _ w -> -1e10 * w) ]
    agree 1e-7 20.0 (priceOf market) (priceOf given)

[<Fact>]
let ``smooth dividends match their Laplace transform`` () =
    for dividend in
        [
            (fun w -> 100.0 * exp (0.02 * w))
            (fun w -> 10.0 * tanh (0.2 * w))
            (fun w -> w + 1e-4 * w ** 4.0)
        ] do
        near
            1e-6
            (transform 20.0 dividend)
            ((priceOf (Paper.quadratic 20.0 |> Market.withDividend dividend)).Price 0.0 0.0)

[<Fact>]
let ``the stated error covers the price of a dividend with a kink`` () =
    let dividend (w: float) = max 0.0 (1.88 * w)
    let price = priceOf (Paper.quadratic 20.0 |> Market.withDividend dividend)
    near (fst price.Errors) (transform 20.0 dividend) (price.Price 0.0 0.0)
    Assert.InRange(fst price.Errors, 0.0, 1e-3)

[<Fact>]
let ``a dividend whose losses outgrow the normal density has no equilibrium`` () =
    let market = Paper.quadratic 20.0

    for unbounded in
        [
            Market.withPolynomialDividend [ 0.0; 1.88; -1.0 ] market
            Market.withPolynomialDividend [ 0.0; 1.88; 0.0; 1e-6 ] market
            Market.withDividend (fun w -> -exp w) market
        ] do
        Setting.Of unbounded |> failsWith ErrorKind.NoEquilibrium "Laplace transform"

[<Fact>]
let ``a linear dividend too risky to tabulate is not said to lack an equilibrium`` () =
    Setting.Of(Paper.quadratic 20.0 |> Market.withDividend (fun w -> 1000.0 * w))
    |> failsWith ErrorKind.NotConverged "so risky"

[<Fact>]
let ``dividends and endowments that are not numbers are rejected`` () =
    let market = Paper.quadratic 20.0

    Setting.Of(Market.withPolynomialDividend [ 0.0; nan ] market)
    |> rejects "dividend coefficient is NaN"

    Setting.Of(Market.withDividend sqrt market) |> rejects "not a finite number"
    Setting.Of(Market.withDividend (fun _ -> failwith "no dividend") market) |> rejects "no dividend"
    Setting.Of(Market.withEndowments [ fun _ w -> w ] market) |> rejects "number of endowments is 1"
