module AssetPricing.Tests.PanelCalibrationTests

open System
open Xunit
open AssetPricing
open AssetPricing.Tests.AssetFixtures

let private calibrate (exponent: float) (panel: PanelFigures) =
    PanelCalibration.matchingScales Targets.paper panel (power 1.0 exponent)

let private changing (index: int) (change: MarketFigures -> MarketFigures) (panel: PanelFigures) =
    let name, market = panel.Markets[index]
    { panel with Markets = List.updateAt index (name, change market) panel.Markets }

let private series (name: string) (prices: float list) : AssetSeries =
    {
        Name = name
        Shares = 1e6
        Prices = List.toArray prices
        Volumes = Array.create prices.Length 1e4
    }

[<Theory; InlineData(1, 12, 2.0, 1e-10); InlineData(2, 40, 2.0, 1e-10); InlineData(3, 2, 1.5, 1e-4)>]
let ``every turnover and the market's return are matched`` (seed: int, assets: int, exponent: float, error: float) =
    let panel = drawnPanel seed assets
    let markets = List.map snd panel.Markets
    let fitted = calibrate exponent panel |> orFail
    let solved = SeveralAssets.longRunUnder fitted.Economy fitted.Costs |> orFail
    allClose error (markets |> List.map _.Turnover) solved.Turnovers

    let gain (figures: MarketFigures seq) =
        figures |> Seq.sumBy (fun market -> market.Shares * market.MeanReturn)

    close 1e-12 (gain markets) (gain fitted.Alone)

[<Theory; InlineData 2.0; InlineData 1.5>]
let ``one asset gets the paper's calibration`` (exponent: float) =
    let expected = Market.calibrate Targets.paper (power 1.0 exponent) Paper.market |> orFail

    let fitted = Panel.ofOne "stock" Paper.market |> calibrate exponent |> orFail
    let agent = (alone fitted.Economy 0).Agents.Head
    close 1e-7 (scaleOf expected) fitted.ScaleFactors[0]
    close 1e-7 expected.Economy.Agents.Head.Endowment agent.Endowment
    close 1e-12 expected.Economy.Agents.Head.RiskAversion agent.RiskAversion

[<Fact>]
let ``a panel's figures are those of its daily price changes`` () =
    let panel = Panel.figures [ series "a" [ 10; 11; 13; 16 ]; series "b" [ 20; 21; 24; 26 ] ] |> orFail
    // The changes are 1, 2, 3 and 1, 3, 2.
    close 1e-14 0.5 panel.Correlation[0, 1]
    close 1e-14 1.0 (snd panel.Markets[1]).Volatility
    close 1e-14 2.0 (snd panel.Markets[1]).MeanReturn

[<Fact>]
let ``a panel outside the model is refused with the cause`` () =
    let panel = drawnPanel 1 6

    let stocks (count: int) =
        List.init count (fun index -> series (string index) [ 10; 11; 13; 16 ])

    rejects "3 assets and only 4 days" (Panel.figures (stocks 3))
    rejects "501 assets" (Panel.figures (stocks 501))
    rejects "0 and 1 move as one" (Panel.figures (stocks 2) |> Result.bind (calibrate 2.0))
    rejects "mean return" (panel |> Panel.withYearlyReturn -0.01 250.0 |> calibrate 2.0)
    rejects "turnover of 2" (panel |> changing 2 (fun market -> { market with Turnover = Double.NaN }) |> calibrate 2.0)

/// A small stock's exposure to the common factor is raised until its own need vanishes.
[<Fact>]
let ``turnovers are matched up to the point where a need vanishes`` () =
    let withVolatility (factor: float) =
        drawnPanel 2 40
        |> changing 0 (fun market ->
            { market with
                Volatility = factor * market.Volatility
                Shares = 1e6
                Turnover = 1e4
            })

    let narrow (low: float, high: float) (_: int) =
        let middle = 0.5 * (low + high)

        let fitted = calibrate 2.0 (withVolatility middle) |> orFail
        if fitted.CostMultiples[0] = 1.0 then middle, high else low, middle

    let highest, _ = List.fold narrow (0.1, 3.0) [ 1..25 ]

    let needAt (factor: float) =
        (calibrate 2.0 (withVolatility factor) |> orFail).Economy.Agents.Head.Needs.Head

    Assert.InRange(needAt highest, 0.0, 1e-4 * needAt 0.1)

[<Fact>]
let ``a turnover that hedging alone exceeds is matched by a raised cost, if that is quadratic`` () =
    let panel =
        { drawnPanel 1 2 with Correlation = array2D [ [ 1.0; 0.9 ]; [ 0.9; 1.0 ] ] }
        |> changing 1 (fun market ->
            { market with
                Turnover = 0.01 * market.Turnover
                Volatility = 0.1 * market.MeanPrice
                Shares = 1e7
            })

    let fitted = calibrate 2.0 panel |> orFail
    let solved = SeveralAssets.longRunUnder fitted.Economy fitted.Costs |> orFail
    panel.Markets |> List.iteri (fun k (_, market) -> close 1e-7 market.Turnover solved.Turnovers[k])
    Assert.Equal((1.0, 0.0), (fitted.CostMultiples[0], fitted.Economy.Agents.Head.Needs[1]))
    Assert.True(fitted.CostMultiples[1] > 1.0)
    calibrate 1.5 panel |> rejects "No need matches the turnover of 1"
