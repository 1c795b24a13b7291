module AssetPricing.Tests.FadingPriceTests

open Xunit
open AssetPricing

/// Endowments that do not offset each other, so that the frictionless price depends on the need.
let private unbalanced (reversion: float) : Market =
    marketOver 20.0 (Paper.economyWith 5e11 -1e11) Paper.quadraticCost
    |> Market.withFadingNeeds reversion

let private varied (isEndogenous: bool) (market: Market) : Market =
    if isEndogenous then market else Market.withExogenousVolatility market

/// Asserts by Itô's formula and central differences that the price drifts at the frictionless return.
let private earnsItsReturn (tolerance: float) (isEndogenous: bool) (market: Market) : unit =
    let setting = Setting.Of market |> orFail
    let h = 1e-3

    for time, w, z in [ 1.0, 0.7, -0.4; 12.0, -3.0, 0.9; 19.0, 2.0, 0.3 ] do
        let price (dt: float) (dw: float) (dz: float) = setting.FrictionlessPrice(time + dt, w + dw, z + dz)
        let inTime = (price h 0.0 0.0 - price -h 0.0 0.0) / (2.0 * h)
        let inNeed = (price 0.0 0.0 h - price 0.0 0.0 -h) / (2.0 * h)
        let curvature = (price 0.0 h h - 2.0 * price 0.0 0.0 0.0 + price 0.0 -h -h) / (h * h)
        near tolerance (setting.FrictionlessReturn(time, z)) (inTime - setting.Reversion * z * inNeed + 0.5 * curvature)

        if isEndogenous then
            near tolerance (setting.Frictionless.Volatility time z) ((price 0.0 h h - price 0.0 -h -h) / (2.0 * h))

    near 1e-12 Paper.market.MeanPrice (setting.FrictionlessPrice(0.0, 0.0, 0.0))
    let dividend (w: float) (z: float) = setting.FrictionlessPrice(20.0, w, z)
    near 1e-10 (3.0 * Paper.market.Volatility) (dividend 3.0 -1.0 - dividend 0.0 0.5)

[<Theory>]
[<InlineData(1e-6, true); InlineData(0.1, true); InlineData(2.0, true); InlineData(0.1, false)>]
let ``the frictionless price earns the frictionless return`` (reversion: float) (isEndogenous: bool) =
    unbalanced reversion |> varied isEndogenous |> earnsItsReturn 1e-6 isEndogenous

[<Theory; InlineData true; InlineData false>]
let ``the frictionless price earns its return for endowments that are any function`` (isEndogenous: bool) =
    let first (time: float) (z: float) = 2e11 * tanh (0.2 * z) + 1e9 * time

    unbalanced 0.1
    |> Market.withEndowments [ first; fun _ z -> -1e10 * z ]
    |> varied isEndogenous
    |> earnsItsReturn 1e-4 isEndogenous

[<Fact>]
let ``linear endowments given as functions have the Riccati solution`` () =
    let market =
        marketOver 20.0 (Paper.economyWith 5e10 -1e10) Paper.quadraticCost |> Market.withFadingNeeds 0.1

    let exact = byRiccati market |> orFail
    let solved = market |> Market.withEndowments [ (fun _ z -> 5e10 * z); (fun _ z -> -1e10 * z) ] |> onGrid
    agrees exact solved
    close 1e-5 exact.Initial.Volatility solved.Initial.Volatility

[<Fact>]
let ``a dividend that is not linear is refused, with a remedy`` () =
    for dividend in [ Market.withPolynomialDividend [ 0.0; 1.88; 0.01 ]; Market.withDividend (max 0.0) ] do
        unbalanced 0.1 |> dividend |> byAutomatic |> failsWith ErrorKind.NotApplicable "linear in W"

[<Theory; InlineData(-0.1); InlineData(System.Double.NaN); InlineData(System.Double.PositiveInfinity)>]
let ``the rate of fading must be finite and not negative`` (reversion: float) =
    unbalanced reversion |> byAutomatic |> rejects "rate at which needs fade"

[<Theory; InlineData(1e-12, 1.0); InlineData(0.1, 0.5); InlineData(2.0, 10.0)>]
let ``steps of any length give the need its exact variance`` (reversion: float) (dt: float) =
    let decay = Need.advance reversion dt 0.0 1.0
    let added = Need.advance reversion dt (sqrt dt) 0.0
    let variance = Seq.fold (fun before _ -> decay * decay * before + added * added) 0.0 [ 1..8 ]
    // The Ornstein–Uhlenbeck variance, ∫ e^(−2κt) dt.
    let exact =
        MathNet.Numerics.Integrate.OnClosedInterval((fun t -> exp (-2.0 * reversion * t)), 0.0, 8.0 * dt)

    close 1e-8 exact variance
