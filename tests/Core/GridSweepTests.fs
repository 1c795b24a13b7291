module AssetPricing.Tests.GridSweepTests

open System
open System.Globalization
open System.Text.RegularExpressions
open Xunit
open AssetPricing
open AssetPricing.SeededMarkets.PermanentNeeds

/// Riccati's solution where it applies, and otherwise that of the finest grid that can be solved.
let private reference (market: Market) : Solution option =
    // Asking the refinement first spares a failure its search for the longest horizon.
    let isReached (tolerance: float) =
        Setting.Of market
        |> Result.map Pair.ofSetting
        |> Result.exists (GridChoice.solve (Effort.Full(Action ignore)) (Some tolerance) >> Result.isOk)

    if Coverage.Riccati.Covers market then
        Some(byRiccati market |> orFail)
    else
        [ 5e-6; 2e-5 ]
        |> List.tryFind isReached
        |> Option.map (fun tolerance -> byGrid tolerance market |> orFail)

let private isHonest (market: Market) (solved: Solution) : unit =
    let initial = solved.Initial
    Assert.InRange(solved.PriceError, 0.0, 1e-4 * abs initial.PriceAdjustment)
    Assert.InRange(solved.VolatilityError, 0.0, 1e-4 * abs initial.VolatilityAdjustment)

    match reference market with
    | Some exact ->
        near (3.0 * solved.PriceError) exact.Initial.PriceAdjustment initial.PriceAdjustment
        near (3.0 * solved.VolatilityError) exact.Initial.VolatilityAdjustment initial.VolatilityAdjustment
    | None -> agrees (byGrid 1e-3 market |> orFail) solved

/// Asserts that the equations are said to break down, and that the horizon which the message names can be solved.
let private breaksDown (drawn: Drawn) (error: ModelError) : unit =
    failsWith ErrorKind.NoEquilibrium "the equations break down" (Error error)
    let stated = Regex.Match(error.Message, @"longest horizon without that is about (\d+) days")
    Assert.True(stated.Success, error.Message)
    let longest = Double.Parse(stated.Groups[1].Value, CultureInfo.InvariantCulture)
    Assert.InRange(longest, 250.0, drawn.Horizon)
    onGrid (marketOf { drawn with Horizon = longest }) |> ignore

[<Theory>]
[<InlineData 0; InlineData 1; InlineData 2; InlineData 3; InlineData 4; InlineData 5; InlineData 6; InlineData 9>]
[<InlineData 10; InlineData 11; InlineData 24; InlineData 95; InlineData 155; InlineData 171; InlineData 172>]
let ``a sample of realistic markets meets the tolerance, with an honest estimate`` (number: int) =
    let market = marketOf (draw number)
    isHonest market (onGrid market)

[<SlowTheory; ClassData(typeof<AllMarkets>); Trait("Category", "Slow")>]
let ``every realistic market meets the tolerance with an honest estimate, unless its equations break down``
    (number: int)
    =
    let drawn = draw number
    let market = marketOf drawn

    match byGrid 1e-4 market with
    | Ok solved -> isHonest market solved
    | Error error ->
        Assert.True(drawn.Exponent = 1.125 && drawn.Sharpe > 1.5 && drawn.Horizon > 1000.0, error.Message)
        breaksDown drawn error

let private overTenYears (exponent: float) (sharpe: float) (ratio: float) : Drawn =
    {
        Exponent = exponent
        Sharpe = sharpe
        Turnover = 2.0
        Cost = 0.0025
        RiskAversionRatio = ratio
        Horizon = 2520.0
        Volatility = 0.01
    }

[<Fact>]
let ``a proportional cost has an answer where trade beyond an edge is gradual`` () =
    let market = marketOf (overTenYears 1.0 1.3 8.0)
    agrees (byGrid 3e-3 market |> orFail) (onGrid market)

[<Fact>]
let ``where the equations break down the message names a horizon that can be solved`` () =
    let drawn = overTenYears 1.125 2.2 2.0

    match byGrid 1e-4 (marketOf drawn) with
    | Ok _ -> Assert.Fail "Expected the equations to break down."
    | Error error -> breaksDown drawn error
