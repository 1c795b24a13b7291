// Trades a momentum signal on the example prices, under a spread. See docs/scripts.md to run it.
#r "nuget: AssetPricing.Core, 1.3.0"

open System
open System.Globalization
open System.IO
open AssetPricing

// The first line says that the prices are simulated.
let lines =
    File.ReadAllLines(Path.Combine(__SOURCE_DIRECTORY__, "../simulated-prices.csv")) |> Array.tail

let column = Array.IndexOf(lines[0].Split ',', "Close")

let moves =
    lines[1..]
    |> Array.map (fun line -> Double.Parse((line.Split ',')[column], CultureInfo.InvariantCulture))
    |> Array.pairwise
    |> Array.map (fun (before, after) -> after - before)

let volatility = sqrt (Array.averageBy (fun move -> move * move) moves)

// The signal z is a fading sum of past moves, in units of the volatility, so that dz = −κz dt + dW.
let reversion = 0.1
let signal = moves |> Array.scan (fun z move -> z * exp -reversion + move / volatility) 0.0

// The agent believes that each unit of the signal earns a hundredth of the volatility a day.
let problem =
    {
        Horizon = infinity
        RiskAversion = 1e-6
        InitialPosition = 0.0
        ExpectedReturn = fun _ z -> 0.01 * volatility * z
        Volatility = fun _ _ -> volatility
        EndowmentVolatility = fun _ _ -> 0.0
    }

let spread = 0.05 * volatility
let cost = Cost.proportional spread |> orFail

// Real signals have fat tails, so the policy covers eight standard deviations in place of five.
let policy = Individual.solveCovering 8.0 reversion 1e-3 cost problem |> orFail

for z in [ 0.0; 2.0; 4.0 ] do
    let band = policy.Band(0.0, z) |> orFail
    printfn $"At z = %.0f{z} the agent holds between %.0f{band.Lowest} and %.0f{band.Highest} shares."

let positions = policy.Follow(signal, 1.0) |> orFail
let earned = Array.map2 (*) positions[.. moves.Length - 1] moves |> Array.average

let traded =
    positions |> Array.pairwise |> Array.averageBy (fun (before, after) -> abs (after - before))

printfn $"If the belief is right, the policy is worth {policy.Value} a day, net of risk and costs."
printfn $"On these prices it traded %.0f{traded} shares a day, earned %.1f{earned} and paid %.1f{spread * traded}."
