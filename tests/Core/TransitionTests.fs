module AssetPricing.Tests.TransitionTests

open Xunit
open AssetPricing

let private follow days changes market =
    market |> Market.withChanges changes |> Market.transition days |> orFail

[<Theory>]
[<InlineData(10.0, 1.0513, 1.1007, 1.3313, 0.5771, 0.7296, 0.8319)>]
[<InlineData(0.0, 0.6986, 0.7830, 0.8266, 0.8312, 0.8425, 0.8501)>]
let ``turnover matches a prototype's`` start first fifth tenth eleventh fifteenth last =
    let solved = Paper.threeHalves 1.0 |> follow 24 [ Change.tax start ChangeTests.paperTax ]

    for day, expected in List.zip [ 1; 5; 10; 11; 15; 24 ] [ first; fifth; tenth; eleventh; fifteenth; last ] do
        let turnover = solved.Turnover[day - 1].Value
        near 5e-4 expected (turnover / solved.Before.Turnover.Value)
        near 1.0 (if float day > start then 2.0 * 0.124 * turnover else 0.0) solved.Revenue[day - 1].Value

[<Theory>]
[<InlineData("three halves", 0.0)>]
[<InlineData("proportional", 0.0)>]
[<InlineData("quadratic", 0.1)>]
let ``it leads from one long run to the other`` cost reversion =
    let market = Market.create (Paper.economy 2.33e10) (costNamed cost) |> Market.withFadingNeeds reversion
    let solved = market |> follow 400 [ Change.tax 90.0 ChangeTests.paperTax ]
    let taxed = market |> Market.withTax ChangeTests.paperTax |> Market.longRun |> orFail
    close 5e-4 (Market.longRun market |> orFail).Turnover.Value solved.Turnover[0].Value
    close 5e-4 taxed.Turnover.Value solved.Turnover[399].Value
    close 5e-4 taxed.Revenue.Value solved.Revenue[399].Value

[<Theory>]
[<InlineData("quadratic", 0.0)>]
[<InlineData("quadratic", 0.05)>]
[<InlineData("proportional", 0.0)>]
let ``it agrees with simulated paths`` cost reversion =
    // The paths start with no imbalance, and have reached the old long run well before the change.
    let day, horizon, perDay = 30, 60, 8

    let market =
        Market.create (Paper.economy 2.33e10) (costNamed cost)
        |> Market.withFadingNeeds reversion
        |> Market.withExogenousVolatility
        |> Market.withChanges [ Change.costMultiple (float day) 2.0 ]

    let solved = Market.solve (Horizon.days (float horizon)) market |> orFail
    let expected = Market.transition horizon market |> orFail

    let traded =
        Array.Parallel.init 150 (fun index ->
            solved.Simulate(BrownianPath(5L, index), horizon * perDay)
            |> orFail
            |> Array.pairwise
            |> Array.map (fun (before, after) -> abs (after.Positions[0] - before.Positions[0]))
            |> Array.chunkBySize perDay
            |> Array.map Array.sum)

    for index in [ day - 1; day + 3 ] do
        meanIs expected.Turnover[index].Value (traded |> Array.map (fun days -> days[index]))

[<Fact>]
let ``a market that the long run does not cover is refused`` () =
    tenAgents |> Market.transition 10 |> failsWith ErrorKind.NotApplicable "more than two agents"
    Paper.quadratic 1.0 |> Market.transition 0 |> rejects "number of days"
