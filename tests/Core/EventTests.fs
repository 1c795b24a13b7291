/// Short events, against the closed form of a quadratic cost: Y₀ = ∫ μ(t)·cosh(k(T − t))/cosh(kT) dt.
module AssetPricing.Tests.EventTests

open MathNet.Numerics
open Xunit
open AssetPricing

let problem horizon expectedReturn =
    {
        Horizon = horizon
        RiskAversion = 1e-6
        InitialPosition = 0.0
        ExpectedReturn = expectedReturn
        Volatility = fun _ _ -> 1.88
        EndowmentVolatility = fun _ _ -> 0.0
    }

let private closedForm speed horizon (source: float -> float) (early: float) (late: float) =
    let weighted time =
        source time * cosh (speed * (horizon - time)) / cosh (speed * horizon)

    Integrate.GaussLegendre(weighted, early, late, 128)

let private during early late time = if time >= early && time < late then 1.0 else 0.0
let private peak day width time = exp -(((time - day) / width) ** 2.0)

[<Theory>]
[<InlineData(0.01, 20.0, 5.0, 6.0, true)>]
[<InlineData(1e-4, 250.0, 5.03, 5.13, true)>]
[<InlineData(1e-4, 20.0, 0.0, 0.1, true)>]
[<InlineData(0.01, 20.0, 12.7, 13.1, false)>]
let ``one agent sees a return that lasts a short while`` scale horizon early late jumps =
    let source = if jumps then during early late else peak (0.5 * (early + late)) ((late - early) / 10.0)

    let policy =
        problem horizon (fun time _ -> source time) |> Individual.solve 1e-4 (power scale 2.0) |> orFail

    let exact = closedForm (1.88 * sqrt (1e-6 / scale)) horizon source early late
    close 1e-4 exact policy.InitialMarginalCost
    near (3.0 * policy.Error) exact policy.InitialMarginalCost

[<Theory>]
[<InlineData(0.0, 250.0)>]
[<InlineData(0.1, 25.0)>]
let ``a market's price sees a need that peaks on one day of many`` reversion horizon =
    let need time _ = 2e10 * peak 10.0 0.3 time

    let solved =
        Paper.quadratic horizon
        |> Market.withFadingNeeds reversion
        |> Market.withEndowments [ need; (fun time w -> -need time w) ]
        |> byAutomatic
        |> orFail

    let aversion = 1.86975e-13
    let source time = -aversion * 1.88 * need time 0.0
    // The price moves by (γ¹ − γ²)/(γ¹ + γ²) times the first agent's marginal cost.
    let exact = -closedForm (1.88 * sqrt (aversion / 1.08e-10)) horizon source 8.0 12.0 / 3.0
    close 2e-4 exact solved.PriceAdjustment.Value

[<Theory>]
[<InlineData(0.0)>]
[<InlineData(0.1)>]
let ``the frictionless price sees a short total endowment`` reversion =
    let endowment time _ = 1e11 * during 7.0 7.1 time

    let price endowments =
        Paper.quadratic 100.0
        |> Market.withFadingNeeds reversion
        |> Market.withPolynomialDividend [ 100.0; 1.88 ]
        |> Market.withEndowments endowments
        |> Setting.Of
        |> orFail
        |> fun setting -> setting.Frictionless.Price 0.0 0.0

    let none _ _ = 0.0
    close 1e-5 (-8.31e-14 * 1.88 * 2e11 * 0.1) (price [ endowment; endowment ] - price [ none; none ])

[<Fact>]
let ``a smooth function has no jumps, and a step is found to the digit`` () =
    Assert.Single(Events.find 50.0 [ sin; (fun time -> exp (-time / 3.0)); fun _ -> 2.0 ]) |> ignore
    let found = Events.find 50.0 [ fun time -> sin time + during 3.3 3.4 time ]
    Assert.Equal<float[]>([| 0.0; 3.3; 3.4 |], found |> Array.map _.Start)
