module AssetPricing.Tests.EquationsTests

open Xunit
open AssetPricing

/// By hand, at σ = 2 + 1: the exposures are ±3·(3·4 + 5) = ±51, so e = 51 and −153 with mean −51. The premium is
/// 0.75·1·(10·(2 + 3) + 6) = 42.
[<Fact>]
let ``the drifts of two agents are those of any number`` () =
    let general =
        Equations.drifts 0.75 10.0 [| 1.0; 3.0 |] [| 1.0; 1.0 |] 2.0 1.0 [| 4.0; -4.0 |] [| 5.0; -5.0 |] 6.0

    Assert.Equal<float[]>([| 102.0; -102.0 |], general.Costs)
    Assert.Equal(-9.0, general.Price)

    // One Euler step of a day, from Y = S − S̄ = 0 and without noise, gives the drifts of the pair.
    let constants =
        {
            Step = 1.0
            RiskAversion = 2.0
            Heterogeneity = -0.5
            Aggregate = 0.75
            Shares = 10.0
        }

    let state: EulerState<float> = { Position = 4.0; MarginalCost = 0.0; Price = 0.0 }

    let input =
        {
            Volatility = 2.0
            Hedge = 5.0
            Total = 6.0
            CostVolatility = 0.0
            VolatilityAdjustment = 1.0
            Rate = 0.0
            Shock = 0.0
        }

    let next = Euler.step &constants &state &input
    Assert.Equal(102.0, next.MarginalCost)
    Assert.Equal(-9.0, next.Price)

[<Fact>]
let ``the terms of several assets are those of one, on the diagonal`` () =
    let side = Square.sideOf 1
    let matrix (value: float) = Square.init 1 (fun _ _ -> value)
    let perShare, ofHedge = matrix 0.0, matrix 0.0
    Equations.addExposurePerShare side (matrix 3.0) perShare
    Equations.addExposureOfHedge side (matrix 3.0) (matrix 5.0) ofHedge
    // Like agents with γ = 1 have their exposure as the drift of Y, and the premium as that of the price.
    let one =
        Equations.drifts 0.75 10.0 [| 1.0; 1.0 |] [| 1.0; 1.0 |] 2.0 1.0 [| 4.0; -4.0 |] [| 5.0; -5.0 |] 0.0

    Assert.Equal(one.Costs[0], perShare[0] * 4.0 + ofHedge[0])
    Assert.Equal(one.Price, (Equations.premiumOfAssets side 0.75 [| 10.0 |] [| 2.0 |] (matrix 1.0))[0])

[<Theory; InlineData 0.31; InlineData 40.0; InlineData -2.5>]
let ``a factor that moves the volatility only beyond some level has its unknown`` (level: float) =
    let scale (f: float) = 1.0 + max 0.0 (float (sign level) * (f - level))

    let unknowns (factor: Factor) =
        (Paper.threeHalves 20.0 |> Market.withFactor factor |> FieldSystem.Of |> orFail).Units.Length

    let idle = Factor.meanReverting "f" 0.05 0.2 0.0
    Assert.Equal(unknowns idle + 1, unknowns { idle with VolatilityScale = scale })
