module AssetPricing.Tests.SimulationTests

open System.Threading.Tasks
open Xunit
open AssetPricing

let private economy = Paper.economy 2.57e10

let private solve (economy: Economy) (name: string) : LongRunSolution =
    permanentLongRun economy (costNamed name) |> orFail

let private path (solved: LongRunSolution) (days: int) : LongRunPath =
    pathOf solved days (BrownianPath(7L, 0)) |> orFail

[<Fact>]
let ``Brownian increments are centred, uncorrelated and have the variance of their length`` () =
    let paths = Array.init 4000 (fun index -> BrownianPath(1L, index))
    let first = paths |> Array.map (fun path -> path.At 0.3)
    let second = paths |> Array.map (fun path -> path.At 7.0 - path.At 0.3)
    meanIs 0.0 first
    meanIs 0.3 (Array.map2 (*) first first)
    meanIs 6.7 (Array.map2 (*) second second)
    meanIs 0.0 (Array.map2 (*) first second)

[<Theory; ClassData(typeof<AllCosts>)>]
let ``every cost sees the same Brownian path`` (name: string) =
    let expected = Array.init 601 (float >> BrownianPath(7L, 0).At)
    Array.iter2 (near 1e-12) expected (path (solve economy name) 600).Brownian

[<Theory; ClassData(typeof<AllCosts>)>]
let ``positions clear the market and move by no more than the volume`` (name: string) =
    let uneven = Paper.economyWith 3e10 -1e10
    let solved = solve uneven name
    let simulated = path solved 300

    for day in 1..300 do
        let w = simulated.Brownian[day]
        let x = simulated.State[day]
        close 1e-14 uneven.Shares (simulated.FirstPosition[day] + simulated.SecondPosition[day])
        near 1.0 ((Frictionless.positions uneven w).Head + x) simulated.FirstPosition[day]
        near 1e-14 (Frictionless.expectedReturn uneven w + solved.ReturnAdjustment x) simulated.Return[day]

        Assert.InRange(
            abs (simulated.FirstPosition[day] - simulated.FirstPosition[day - 1]),
            0.0,
            simulated.Volume[day] + 1.0
        )

[<Theory; InlineData "proportional"; InlineData "quadratic"; InlineData "three halves"; InlineData "spread and impact">]
let ``simulated turnover and variance are unbiased`` (name: string) =
    let solved = solve economy name

    let _, paths =
        Simulation.summarise solved.Market solved.Steady 2100 100 11L 100 (System.Action<float> ignore)
        |> orFail

    paths |> Array.map (fun path -> Array.average path.Volume[101..]) |> meanIs solved.Turnover.Value

    paths
    |> Array.map (fun path -> path.State[101..] |> Array.averageBy (fun x -> x * x))
    |> meanIs (solved.ImbalanceStd.Value ** 2.0)

[<Fact>]
let ``reflected turnover is unbiased when the no-trade region is crossed several times a day`` () =
    let solved = permanentLongRun economy (proportional 1e-3) |> orFail
    let volume = (path solved 10010).Volume[11..]
    volume |> Array.chunkBySize 50 |> Array.map Array.average |> meanIs solved.Turnover.Value

[<Fact>]
let ``a spread with negligible impact trades like the spread alone`` () =
    let thin = permanentLongRun economy (sumOf [ Paper.proportionalCost; power 1e-18 2.0 ]) |> orFail
    close 0.01 (Array.sum (path (solve economy "proportional") 500).Volume) (Array.sum (path thin 500).Volume)

/// The frictionless position is sγ̄/γ¹ = 1.64e11.
[<Fact>]
let ``a proportional cost starts with a bulk trade to the edge of the no-trade region`` () =
    let solved = solve (startingAt 2.4e11 economy) "proportional"
    let simulated = path solved 500
    close 1e-12 (2.4e11 - 1.64e11 - solved.NoTradeHalfWidth) simulated.Volume[0]
    close 1e-12 (1.64e11 + solved.NoTradeHalfWidth) simulated.FirstPosition[0]
    Assert.All(simulated.State, fun x -> Assert.InRange(abs x, 0.0, solved.NoTradeHalfWidth))

/// The closed form x₀·exp(−t√(γσ²/λ)), from x₀ = 2e11 − 1.64e11.
[<Fact>]
let ``without noise a quadratic cost unwinds an imbalance exponentially`` () =
    let simulated = path (solve (startingAt 2e11 (Paper.economy 0.0)) "quadratic") 30
    let speed = sqrt (1.86975e-13 * 1.88 * 1.88 / 1.08e-10)
    Assert.Equal(0.0, simulated.Volume[0])
    close 1e-9 (3.6e10 * exp (-30.0 * speed)) simulated.State[30]
    close 1e-9 (3.6e10 - simulated.State[30]) (Array.sum simulated.Volume)

[<Theory; ClassData(typeof<AllCosts>)>]
let ``nobody trades without a reason`` (name: string) =
    let summary = (solve (Paper.economy 0.0) name).Statistics(10, 2, 1L) |> orFail

    Assert.Equal(
        {
            Turnover = 0.0
            StateStd = 0.0
            ReturnStd = 0.0
            BinStates = [||]
            BinDensities = [||]
        },
        summary
    )

[<Theory; InlineData "proportional"; InlineData "three halves">]
let ``a summary equals that of its paths taken in order on one thread`` (name: string) =
    task {
        let solved = solve economy name
        let summarise (seed: int64) = solved.Statistics(20, 70, seed) |> orFail

        let volume (index: int) =
            Array.sum (pathOf solved 20 (BrownianPath(5L, index)) |> orFail).Volume

        let! concurrent = Task.WhenAll(Array.init 4 (fun _ -> Task.Run(fun () -> summarise 5L)))
        Assert.Equal(Array.sum (Array.init 70 volume) / 1400.0, concurrent[0].Turnover)
        Assert.Single(Array.distinct concurrent) |> ignore
        Assert.NotEqual(concurrent[0].Turnover, (summarise 6L).Turnover)
    }

[<Fact>]
let ``the histogram of a reflected state integrates to one`` () =
    let summary = (solve economy "proportional").Statistics(200, 10, 1L) |> orFail
    close 1e-12 1.0 (Array.sum summary.BinDensities * (summary.BinStates[1] - summary.BinStates[0]))

[<Fact>]
let ``impossible simulations are refused`` () =
    let solved = solve economy "quadratic"
    solved.Statistics(0, 1, 1L) |> rejects "number of days is 0"
    solved.Statistics(1, -1, 1L) |> rejects "number of paths is -1"

    (permanentLongRun economy (proportional 1e-15) |> orFail).Statistics(10, 1, 1L)
    |> failsWith ErrorKind.NotConverged "steps a day"
