/// Calibration to an elasticity and an existing tax, and the curves of revenue and welfare.
module AssetPricing.Tests.TaxPolicyTests

open Xunit
open AssetPricing

/// The paper's market, with the figures of its data before rounding.
let private market = { Paper.market with MeanPrice = 124.11; MeanReturn = 0.072252 }

let private elastic (elasticity: float) = Targets.withElasticity elasticity Targets.paper
let private bearing (rate: float) = Targets.withExistingTax (Tax.onEachSide rate)

let private shape (exponent: float) =
    if exponent = 1.0 then proportional 1.0 else power 1.0 exponent

let private calibrate (targets: Targets) (cost: Cost) = Market.calibrate targets cost market
let private longRun (fitted: Market) = Market.longRun fitted |> orFail
let private untaxedAt (targets: Targets) (exponent: float) = calibrate targets (shape exponent) |> orFail
let private effectOf (rate: float) (fitted: Market) = Market.taxEffect (Tax.onEachSide rate) fitted |> orFail

let private curveOf (speculativeShare: float) (atLeast: float) (fitted: Market) =
    fitted |> Market.withSpeculativeShare speculativeShare |> Market.taxCurve atLeast

// From a prototype, good to about 1e-3. An error in the elasticity is tripled in κ.
[<Theory>]
[<InlineData(2.0, 3.666e10, 1.073e-10, 0.03219)>]
[<InlineData(1.5, 3.821e10, 5.065e-6, 0.03441)>]
[<InlineData(1.125, 4.056e10, 0.01811, 0.03737)>]
let ``an elasticity of minus one gives the reference parameters`` (q: float, beta: float, scale: float, kappa: float) =
    let fitted = calibrate (elastic -1.0) (shape q) |> orFail
    close 1e-3 beta fitted.Economy.Agents.Head.Endowment
    close 1e-3 scale (scaleOf fitted)
    close 2e-3 kappa fitted.NeedReversion

[<Theory>]
[<InlineData("proportional", -0.4, 0.0); InlineData("proportional", -2.5, 0.002); InlineData("quadratic", -2.5, 0.0)>]
[<InlineData("three halves", -0.75, 0.003); InlineData("three halves", -1.5, 0.0)>]
[<InlineData("crossover", -1.2, 0.001)>]
[<InlineData("nearly proportional", -1.0, 0.0); InlineData("spread and impact", -1.0, 0.02)>]
let ``a calibrated market has the turnover, the cost and the elasticity`` (name: string, wanted: float, tax: float) =
    let fitted =
        calibrate (elastic wanted |> bearing tax |> Targets.withExemptShare 0.25) (costNamed name) |> orFail

    let observed = longRun fitted
    close 1e-4 (0.75 * market.Turnover) observed.Turnover.Value
    close 2e-4 ((0.0025 + tax) * market.MeanPrice) (LongRun.costOfShare fitted observed.Steady)
    let doubled = effectOf (0.0025 + 2.0 * tax) fitted
    close 5e-4 (2.0 ** wanted) (doubled.After.Turnover.Value / observed.Turnover.Value)

[<Fact>]
let ``a stated cost keeps its scale`` () =
    let fitted = calibrate (elastic -1.0 |> Targets.withStatedScale) Paper.threeHalvesCost |> orFail

    let solved = longRun fitted
    Assert.Equal(1.0, (scaleOf fitted))
    close 1e-4 market.Turnover solved.Turnover.Value
    near 5e-4 -1.0 (Market.volumeElasticity fitted |> orFail)

[<Fact>]
let ``an elasticity out of reach is answered with the range`` () =
    // As κ grows, y is Gaussian. Under the quadratic cost, E(|y| − √(π/2))₊ / E|y| is then 2 to the power −2.99.
    failsWith ErrorKind.NotApplicable "from -0.529 to about -2.9" (calibrate (elastic -0.4) (shape 2.0))
    failsWith ErrorKind.NotApplicable "to about -2.9" (calibrate (elastic -3.5) (shape 2.0))
    failsWith ErrorKind.NotApplicable "from -0.333 to about" (calibrate (elastic -0.2) (shape 1.0))
    rejects "volume elasticity" (calibrate (elastic 1.0) (shape 2.0))
    rejects "exempt share" (calibrate (Targets.withExemptShare 1.0 Targets.paper) (shape 2.0))
    rejects "tax rate" (calibrate (bearing -0.1 Targets.paper) (shape 2.0))

[<Fact>]
let ``a search that fails does not call the elasticity out of reach`` () =
    // Beside this tax the price impact is too slight for the solver.
    let observed = bearing 0.2 (elastic -1.0)
    failsWith ErrorKind.NotConverged "elasticity of -1 did not converge" (calibrate observed (shape 1.125))

[<Theory; InlineData 0.0; InlineData -1.0>]
let ``abolishing a tax undoes adding it`` (elasticity: float) =
    let before = untaxedAt (if elasticity < 0.0 then elastic elasticity else Targets.paper) 1.5

    let taxed = before |> Market.withTax (Tax.onEachSide 0.002)

    // An analyst who sees only the taxed market, and knows the cost.
    let seen =
        if elasticity < 0.0 then
            elastic (Market.volumeElasticity taxed |> orFail)
        else
            Targets.paper

    let fitted =
        { market with Turnover = (longRun taxed).Turnover.Value }
        |> Market.calibrate (seen |> bearing 0.002 |> Targets.withStatedScale) before.UntaxedCost
        |> orFail

    let after = longRun (Market.withTax Tax.none fitted)
    close (if elasticity < 0.0 then 3e-4 else 1e-7) (longRun before).Turnover.Value after.Turnover.Value
    close 1e-3 before.NeedReversion fitted.NeedReversion

[<Fact>]
let ``the curve has the reference peaks`` () =
    // From the prototype of the calibration above.
    let untaxed = untaxedAt (elastic -1.0) 1.5
    let curve = curveOf 0.3 0.0 untaxed |> orFail
    close 3e-4 0.7312 ((effectOf 0.001 untaxed).After.Turnover.Value / (longRun untaxed).Turnover.Value)
    close 2e-3 0.00488 curve.MostRevenue.Value.Rate
    close 3e-3 0.00215 curve.BestWelfare.Value.Rate

[<Theory; InlineData(1.0, -0.6); InlineData(1.125, -1.5); InlineData(2.0, -2.5)>]
let ``the curve passes through solved rates, and its peaks are highest`` (exponent: float, elasticity: float) =
    let untaxed = untaxedAt (elastic elasticity) exponent
    let curve = curveOf 0.4 0.0 untaxed |> orFail
    let revenue, welfare = curve.MostRevenue.Value, curve.BestWelfare.Value
    Assert.All(curve.Points, fun point -> Assert.True(point.Revenue <= revenue.Revenue))
    Assert.All(curve.Points, fun point -> Assert.True(point.NetWelfare <= welfare.NetWelfare))

    for point in [ curve.Points[3]; curve.Points[31]; revenue; welfare ] do
        let solved = effectOf point.Rate (Market.withSpeculativeShare 0.4 untaxed)
        close 1e-3 solved.After.Revenue.Value point.Revenue
        near (1e-3 * welfare.NetWelfare) solved.NetWelfare.Value point.NetWelfare

[<Fact>]
let ``under permanent needs revenue never peaks, and a tax only does harm`` () =
    let curve = curveOf 0.0 0.05 (untaxedAt Targets.paper 1.0) |> orFail
    Assert.True(curve.MostRevenue.IsNone && curve.BestWelfare.IsNone)
    let last = Array.last curve.Points
    Assert.Equal(0.05, last.Rate)
    // Turnover goes with the proportional cost to the power −1/3.
    close 1e-6 (market.Turnover * 21.0 ** (-1.0 / 3.0)) last.Turnover
    Assert.All(curve.Points[1..], fun point -> Assert.True(point.NetWelfare < 0.0))

[<Fact>]
let ``when every need is a mistake, no rate short of ending trade is best`` () =
    let curve = curveOf 1.0 0.0 (untaxedAt (elastic -1.0) 2.0) |> orFail
    Assert.True(curve.BestWelfare.IsNone && curve.MostRevenue.IsSome)

[<Fact>]
let ``a tiny tax has the deadweight loss of its triangle`` () =
    let untaxed = untaxedAt (elastic -1.0) 1.5
    let taxed = effectOf 1e-5 untaxed

    close
        0.01
        (1e-5 * market.MeanPrice * ((longRun untaxed).Turnover.Value - taxed.After.Turnover.Value))
        -taxed.NetWelfare.Value

[<Fact>]
let ``the quote falls by half of what the buyer pays more`` () =
    let rates: TaxRates = { Buyer = 0.002; Seller = 0.0 }
    Assert.Equal(0.001, rates.Mean)

    close
        1e-12
        -0.1248
        (Market.create (Paper.economy 1.0) Paper.quadraticCost
         |> Market.withTax rates
         |> Market.quoteShift
         |> orFail)
