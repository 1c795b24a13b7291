/// Draws a network's hidden units to suit where the market goes. Only its output weights are trained.
module internal AssetPricing.Features

open System
open MathNet.Numerics.LinearAlgebra

/// The standard deviations of a unit's weights on the inputs other than positions.
type private WeightSizes = { OnAge: float; OnTime: float; OnNeed: float; OnFactor: float }

/// A network of about this many units, with outputs of zero. Units come in mirrored pairs, so that the large part of
/// the solution that is odd in the state cannot leak into the small even part, which the initial price is.
let draw (system: FieldSystem) (tilt: float) (states: FieldState[]) (key: uint64) (count: int) : Network =
    let points = states |> Array.map (fun state -> system.Coordinates(state, tilt))
    let agents = system.Agents - 1
    let inputs = system.Inputs

    let distances =
        CreateMatrix.DenseOfRowArrays(points |> Array.map (fun point -> Array.sub point 2 agents))

    let moments = distances.TransposeThisAndMultiply distances / float points.Length

    let centres =
        Array.init inputs (fun i -> if i > agents + 2 then points |> Array.averageBy (fun point -> point[i]) else 0.0)

    let spreads =
        Array.init inputs (fun i ->
            max 1e-3 (sqrt (points |> Array.averageBy (fun point -> (point[i] - centres[i]) ** 2.0))))

    let long = system.Market.Days / (system.Market.Days + 8.0 * system.Scales.Relaxation)

    // Slow units ignore the positions, and carry the part of the price that grows with the time left.
    let slowSizes = { OnAge = 0.3 * (1.0 - long); OnTime = 0.7; OnNeed = 0.6; OnFactor = 0.4 }
    let onTime = if system.Market.ChangeDays.Length > 0 then 0.9 else 0.2
    let fastSizes = { OnAge = 0.6; OnTime = onTime; OnNeed = 0.1 + 0.08 * long; OnFactor = 0.25 }

    let pair (isSlow: bool) (index: int) : float[] list =
        let own = Noise.derive key (int64 (2 * index + (if isSlow then 1 else 0)))
        let normal (i: int) = Noise.normal own (int64 i)
        let uniform (i: int) = Noise.uniform (Noise.derive own -1L) (int64 i)
        // Most units watch one agent's distance from their target, and the rest a mix.
        let agent = int (uniform 0 * 1.2 * float system.Agents)

        let direction =
            if agent < agents then
                CreateVector.Dense(agents, (fun n -> if n = agent then 1.0 else 0.0))
            elif agent = agents then
                CreateVector.Dense(agents, 1.0)
            else
                CreateVector.Dense(agents, (fun n -> normal (n + 2)))

        let steepnessRange = if system.IsRough then 1.3 else 3.0 / sqrt (float system.Directions)
        let steepness = if isSlow then 0.0 else 0.2 + steepnessRange * uniform 1 ** 1.5
        let along = direction * (steepness / max 1e-3 (sqrt (direction * (moments * direction))))

        let sizes = if isSlow then slowSizes else fastSizes

        let weights =
            Array.init inputs (fun i ->
                if i = 0 then sizes.OnAge * normal i
                elif i = 1 then sizes.OnTime * normal i
                elif i < agents + 2 then along[i - 2]
                elif i = agents + 2 then sizes.OnNeed * normal i / spreads[i]
                else sizes.OnFactor * normal i / spreads[i])

        let bias = (0.5 + 2.0 * steepness + (if isSlow then 1.0 else 0.0)) * (2.0 * uniform 2 - 1.0)

        [
            for side in [ 1.0; -1.0 ] do
                let mirrored = weights |> Array.mapi (fun i weight -> if i < 2 then weight else side * weight)

                Array.append
                    mirrored
                    [| bias - Array.fold2 (fun sum weight centre -> sum + weight * centre) 0.0 mirrored centres |]
        ]

    let units (isSlow: bool) (count: int) =
        Array.init (Network.Multiple / 2 * max 1 (count / Network.Multiple)) (pair isSlow)
        |> Seq.concat
        |> Seq.toArray
        |> Network.group system (if isSlow then 1 else 0) false

    let slow = int (float count * (0.05 + 0.15 * long))

    {
        Tilt = tilt
        Groups =
            [|
                units false (count - slow)
                units true slow
                yield! Array.init FieldSystem.Envelopes (Network.linear system)
            |]
    }
