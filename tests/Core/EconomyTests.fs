module AssetPricing.Tests.EconomyTests

open Xunit
open AssetPricing

let private three: Economy =
    {
        Volatility = 2.0
        Shares = 70.0
        Price = 10.0
        Agents = [ agent 1.0 5.0; agent 2.0 -1.0; agent 4.0 3.0 ]
    }

/// The closed forms γ̄sσ² and sγ̄/γⁿ, at the paper's γ̄ = 8.31e-14.
[<Fact>]
let ``the paper's agents earn its mean return and hold two thirds and one third`` () =
    let economy = Paper.economy 2.19e10
    close 1e-14 8.31e-14 (Frictionless.aggregateRiskAversion economy)
    near 5e-7 0.072252 (Frictionless.expectedReturn economy 3.0)
    List.iter2 (close 1e-14) [ 1.64e11; 8.2e10 ] (Frictionless.positions economy 0.0)

[<Theory; InlineData 0.0; InlineData -3.0; InlineData 11.0>]
let ``with an aggregate endowment every agent is at their optimum and the market clears`` (w: float) =
    let positions = Frictionless.positions three w
    close 1e-14 70.0 (List.sum positions)

    for holder, position in List.zip three.Agents positions do
        close
            1e-13
            (Frictionless.expectedReturn three w)
            (holder.RiskAversion * 2.0 * (2.0 * position + holder.Endowment * w))

/// By hand: the other 60 shares are split as 1/2 to 1/4.
[<Fact>]
let ``agents without a position share the rest by risk tolerance`` () =
    List.iter2 (close 1e-14) [ 10.0; 40.0; 20.0 ] (Economy.initialPositions (startingAt 10.0 three))

[<Fact>]
let ``invalid economies are rejected with the offending value`` () =
    let withAgents agents = Economy.validate { three with Agents = agents }
    Economy.validate { three with Volatility = 0.0 } |> rejects "volatility is 0"
    Economy.validate { three with Shares = -2.5 } |> rejects "shares is -2.5"
    Economy.validate { three with Price = nan } |> rejects "price is NaN"
    Economy.validate (startingAt infinity three) |> rejects "position of agent 1"
    withAgents [ agent 1.0 0.0 ] |> rejects "number of agents is 1"
    withAgents [ agent 1.0 0.0; agent -0.5 0.0 ] |> rejects "risk aversion of agent 2 is -0.5"
    withAgents [ agent 1.0 nan; agent 1.0 0.0 ] |> rejects "endowment of agent 1"

    withAgents (List.replicate 2 { agent 1.0 0.0 with Position = Some 30.0 })
    |> rejects "sum of the positions is 60"

/// By hand: the price changes are 2, −1 and 5, with mean 2 and sample variance 9.
[<Fact>]
let ``a sample's figures skip unknown volumes`` () =
    let figures = Sample([| 10.0; 12.0; 11.0; 16.0 |], [| 4.0; nan; 6.0; 8.0 |], 1.0).Figures 100.0

    Assert.Equal(
        {
            MeanPrice = 12.25
            MeanReturn = 2.0
            Volatility = 3.0
            Shares = 100.0
            Turnover = 6.0
        },
        figures
    )

/// A rotation keeps the changes 2, −1 and 5, and so their mean and variance.
[<Fact>]
let ``a resample in one block is a rotation of the sample`` () =
    let figures =
        Sample([| 10.0; 12.0; 11.0; 16.0 |], Array.create 4 1.0, 1.0)
            .Resample({ Paper.market with Shares = 100.0; Turnover = 1.0 }, 3, 7L, 0)

    close 1e-14 2.0 figures.MeanReturn
    close 1e-14 3.0 figures.Volatility

/// By hand: the deviations are ±1, so lag k gives (−1)ᵏ(4 − k)/4.
[<Fact>]
let ``an alternating series has alternating autocorrelation`` () =
    Assert.Equal<float[]>([| 1.0; -0.75; 0.5; -0.25 |], Series.autocorrelation [| 3.0; 1.0; 3.0; 1.0 |] 9)

[<Fact>]
let ``a constant series has no autocorrelation even if its mean rounds`` () =
    Assert.Empty(Series.autocorrelation (Array.create 10 0.1) 3)
