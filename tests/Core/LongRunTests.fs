module AssetPricing.Tests.LongRunTests

open System
open MathNet.Numerics
open Xunit
open AssetPricing

let private economy = Paper.economy 2.33e10
let private penalty = 0.5 * (1.2465e-13 + 2.493e-13) * 1.88 * 1.88
let private noise = 2.33e10 / 1.88
let private solve (cost: Cost) : LongRunSolution = permanentLongRun economy cost |> orFail

/// The integral of an even function against the stationary density.
let private expectation (solved: LongRunSolution) (f: float -> float) : float =
    let edge = solved.NoTradeHalfWidth

    Array.append
        [| 0.0 |]
        (Array.init 201 (fun i -> edge + solved.ImbalanceStd.Value * 10.0 * (float i / 200.0) ** 2.0))
    |> Array.pairwise
    |> Array.sumBy (fun (low, high) ->
        let weighted (x: float) =
            let density = solved.Density x in if density = 0.0 then 0.0 else density * f x

        2.0 * Integrate.GaussLegendre(weighted, low, high, 8))

/// b, c̃ and ṽ of the appendix's rescaled equation, which is the case κ = 2, δ² = 2, λ = q.
let private constants (q: float) : float * float * float =
    let scaled =
        {
            Volatility = 1.0
            Shares = 1.0
            Price = 1.0
            Agents = [ agent 2.0 (sqrt 2.0); agent 2.0 -(sqrt 2.0) ]
        }

    let solved = permanentLongRun scaled (power q q) |> orFail
    -solved.MarginalCost 1e-6 / 1e-6, solved.Density 0.0, solved.ImbalanceStd.Value ** 2.0

/// For q = 2 the closed form is 2, 1/√(2π) and 1. The other rows agree to all their digits with an independent method:
/// 10,000 fixed Runge–Kutta steps inward from the asymptote, and Newton's method for the constant.
[<Theory>]
[<InlineData(2.0, 2.0, 0.398942280, 1.0)>]
[<InlineData(1.5, 1.771133197, 0.403721109, 0.759057085)>]
[<InlineData(1.125, 1.489102244, 0.418170715, 0.536076808)>]
[<InlineData(1.01, 1.335004467, 0.433463056, 0.447958310)>]
let ``the rescaled power-cost equation has the reference constants``
    (q: float, slope: float, peak: float, variance: float)
    =
    let b, c, v = constants q
    close 1e-8 slope b
    close 1e-8 peak c
    close 1e-8 variance v

/// An identity: b is the mean of x² + G(v), and by scaling the mean of G(v) is 2/q times that of x².
[<Fact>]
let ``the slope at zero is the variance times 1 + 2/q for every exponent`` () =
    for q in Generate.LinearSpaced(12, 1.01, 1.999) do
        let b, _, v = constants q
        close 1e-8 (v * (1.0 + 2.0 / q)) b

/// From a prototype of the long-run equation. The first row also follows by scaling from the constants above.
[<Theory>]
[<InlineData("three halves", 1.8354662e9, 1.3360197e9)>]
[<InlineData("spread and impact", 1.5629215e9, 1.7536835e9)>]
let ``turnover and welfare loss have their reference values`` (name: string, turnover: float, loss: float) =
    let solved = solve (costNamed name)
    close 1e-7 turnover solved.Turnover.Value
    close 1e-7 loss solved.WelfareLoss.Value

/// The closed form is the Ornstein–Uhlenbeck process of the paper's Remark 3.6.
[<Fact>]
let ``the ODE reproduces the quadratic closed form`` () =
    let exact = solve Paper.quadraticCost
    let numerical = ErgodicOde.solve Paper.quadraticCost penalty noise |> orFail
    close 1e-13 (noise / (4.0 * penalty / 1.08e-10) ** 0.25) exact.ImbalanceStd.Value
    close 1e-9 exact.WelfareLoss.Value (2.0 * numerical.Loss)
    close 1e-9 exact.ImbalanceStd.Value (sqrt numerical.Variance)

    for deviations in [ 1e-7; 1e-4; 0.5; 2.0; 5.0 ] do
        close
            1e-7
            (exact.Density(deviations * exact.ImbalanceStd.Value))
            (numerical.Density(deviations * exact.ImbalanceStd.Value))

    for deviations in [ 1e-7; 1e-4; 0.5; 5.0; 8.0; 12.0; 1e3; 1e9 ] do
        close
            1e-7
            -(exact.MarginalCost(deviations * exact.ImbalanceStd.Value))
            (numerical.MarginalCost(deviations * exact.ImbalanceStd.Value))

/// The closed form is the reflected Brownian motion of the paper's Theorem 4.2.
[<Fact>]
let ``the ODE tends to the proportional closed form as impact vanishes`` () =
    let exact = solve Paper.proportionalCost
    let thin = solve (sumOf [ Paper.proportionalCost; power 1e-28 2.0 ])
    close 1e-13 (Math.Cbrt(1.5 * 0.312 * noise * noise / penalty)) exact.NoTradeHalfWidth
    close 1e-5 exact.NoTradeHalfWidth thin.NoTradeHalfWidth
    close 1e-5 exact.Turnover.Value thin.Turnover.Value
    close 1e-5 exact.ImbalanceStd.Value thin.ImbalanceStd.Value
    close 1e-7 exact.WelfareLoss.Value thin.WelfareLoss.Value
    close 1e-7 (exact.MarginalCost 2e10) (thin.MarginalCost 2e10)

[<Fact>]
let ``a cost given as a function has the equilibrium of its closed form`` () =
    let exact = solve (crossover 2e-10 1.5 1e9)
    let given = solve (ofFunction (fun v -> 2e8 / 1.5 * ((1.0 + (v / 1e9) ** 2.0) ** 0.75 - 1.0)))
    close 1e-7 exact.Turnover.Value given.Turnover.Value
    close 1e-7 exact.ImbalanceStd.Value given.ImbalanceStd.Value
    close 1e-7 exact.WelfareLoss.Value given.WelfareLoss.Value

[<Theory; ClassData(typeof<AllCosts>)>]
let ``the density integrates to one and has the stated variance`` (name: string) =
    let solved = solve (costNamed name)
    close 1e-7 1.0 (expectation solved (fun _ -> 1.0))
    close 1e-7 (solved.ImbalanceStd.Value ** 2.0) (expectation solved (fun x -> x * x))

[<Theory; ClassData(typeof<ImpactCosts>)>]
let ``turnover is the mean rate and the welfare loss is the mean of risk and cost`` (name: string) =
    let solved = solve (costNamed name)
    close 1e-7 solved.Turnover.Value (expectation solved (solved.TradingRate >> abs))

    close
        1e-7
        solved.WelfareLoss.Value
        (expectation solved (fun x -> penalty * x * x + 2.0 * solved.Market.TaxedCost.Value(solved.TradingRate x)))

/// The envelope theorem: each of the two agents pays the tax on every share traded.
[<Theory; ClassData(typeof<AllCosts>)>]
let ``a tax on each share raises the welfare loss at twice the turnover`` (name: string) =
    let taxed (tax: float) = solve (sumOf [ costNamed name; proportional tax ])

    close
        1e-6
        (2.0 * (taxed 0.05).Turnover.Value)
        (((taxed 0.0501).WelfareLoss.Value - (taxed 0.0499).WelfareLoss.Value) / 2e-4)

[<Theory; InlineData "proportional"; InlineData "spread and impact"; InlineData "spread and crossover">]
let ``trading starts where the marginal cost reaches the spread`` (name: string) =
    let solved = solve (costNamed name)
    let edge = solved.NoTradeHalfWidth
    close 1e-8 solved.Market.TaxedCost.Spread (solved.MarginalCost -edge)
    Assert.Equal(0.0, solved.TradingRate(0.999 * edge))
    Assert.True(solved.TradingRate(1.001 * edge) < 0.0 && solved.TradingRate(-1.001 * edge) > 0.0)

/// From a prototype of the long-run equation.
[<Fact>]
let ``the long-run trading rates have their reference values`` () =
    let solved = solve Paper.threeHalvesCost
    near 1e5 -2.702e8 (solved.TradingRate 1e10)
    near 1e6 -2.113e9 (solved.TradingRate 3e10)
    near 1e6 -6.664e9 (solved.TradingRate 6e10)

[<Theory; InlineData(1e-9, 1e3); InlineData(1e6, 1e-8)>]
let ``other units of shares and currency give the same equilibrium`` (share: float, money: float) =
    let price = money / share

    let restated =
        {
            Volatility = economy.Volatility * price
            Shares = economy.Shares * share
            Price = economy.Price * price
            Agents = [ for each in economy.Agents -> agent (each.RiskAversion / money) (each.Endowment * money) ]
        }

    let cost = sumOf [ proportional (0.1 * price); crossover (2e-10 * price / share) 1.25 (1e9 * share) ]
    let original = solve (costNamed "spread and crossover")
    let solved = permanentLongRun restated cost |> orFail
    close 1e-9 (original.Turnover.Value * share) solved.Turnover.Value
    close 1e-9 (original.ReturnStd.Value * price) solved.ReturnStd.Value
    close 1e-9 (original.WelfareLoss.Value * money) solved.WelfareLoss.Value

[<Theory; ClassData(typeof<AllCosts>)>]
let ``endowments in proportion to risk tolerance are no reason to trade`` (name: string) =
    let solved = permanentLongRun (Paper.economyWith 2e10 1e10) (costNamed name) |> orFail

    Assert.All(
        [
            solved.Turnover.Value
            solved.ImbalanceStd.Value
            solved.ReturnStd.Value
            solved.WelfareLoss.Value
            solved.TradingRate 0.0
        ],
        near 0.0 0.0
    )

    Assert.True(solved.TradingRate 1e9 < 0.0)

/// The turnover is the reference value above, since the mean risk aversion and δ are unchanged.
[<Fact>]
let ``equal risk aversions trade but leave the return frictionless`` () =
    let equal =
        { economy with
            Agents = [ agent 1.86975e-13 2.33e10; agent 1.86975e-13 -2.33e10 ]
        }

    let solved = permanentLongRun equal Paper.threeHalvesCost |> orFail
    close 1e-7 1.8354662e9 solved.Turnover.Value
    Assert.All([ solved.ReturnStd.Value; solved.ReturnAdjustment 3e10 ], near 0.0 0.0)

/// The closed form (γ¹ − γ²)σ²x/2.
[<Fact>]
let ``the return rises when the more risk-averse agent holds too much`` () =
    close 1e-13 (0.5 * 1.2465e-13 * 1.88 * 1.88 * 3e10) ((solve Paper.threeHalvesCost).ReturnAdjustment -3e10)

[<Fact>]
let ``invalid and uncovered economies are refused`` () =
    permanentLongRun { economy with Volatility = -1.88 } Paper.quadraticCost
    |> rejects "volatility is -1.88"

    permanentLongRun tenAgents.Economy Paper.quadraticCost
    |> failsWith ErrorKind.NotApplicable "two agents"

    permanentLongRun (Paper.economy 1e200) Paper.quadraticCost |> rejects "scale of the results"
