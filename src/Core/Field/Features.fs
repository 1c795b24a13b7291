/// Draws a network's hidden units to suit where the market goes. Only its output weights are trained.
module internal AssetPricing.Features

open System
open MathNet.Numerics.LinearAlgebra

/// Directions among the agents' distances from their targets. The principal ones count most, but lesser ones count more
/// than their variance alone would allow.
let private mixer (distances: Matrix<float>) : Matrix<float> * Matrix<float> =
    let moments = distances.TransposeThisAndMultiply distances / float distances.RowCount
    let principal = moments.Evd Symmetricity.Symmetric
    let variances = principal.D.Diagonal()
    let largest = max (variances.Maximum()) 1e-300
    moments, principal.EigenVectors * CreateMatrix.DiagonalOfDiagonalVector(variances.Map(fun v -> (max v (1e-3 * largest) * largest) ** -0.25))

/// A network of about this many units, with outputs of zero. Units come in mirrored pairs, so that the large part of
/// the solution that is odd in the state cannot leak into the small even part, which the initial price is.
let draw (system: FieldSystem) (tilt: float) (states: FieldState[]) (key: uint64) (count: int) : Network =
    let points = states |> Array.map (fun state -> system.Coordinates(state, tilt))
    let agents, inputs = system.Agents - 1, system.Inputs
    let moments, mixing = mixer (CreateMatrix.DenseOfRowArrays(points |> Array.map (fun point -> Array.sub point 2 agents)))
    let centres = Array.init inputs (fun i -> if i > agents + 2 then points |> Array.averageBy (fun point -> point[i]) else 0.0)
    let spreads = Array.init inputs (fun i -> max 1e-3 (sqrt (points |> Array.averageBy (fun point -> (point[i] - centres[i]) ** 2.0))))
    let long = system.Model.Horizon / (system.Model.Horizon + 8.0 * system.Scales.Relaxation)

    let pair (isSlow: bool) (index: int) : float[] list =
        let own = Noise.derive key (int64 (2 * index + (if isSlow then 1 else 0)))
        let normal (i: int) = Noise.normal own (int64 i)
        let uniform (i: int) = Noise.uniform (Noise.derive own -1L) (int64 i)
        let agent = int (uniform 0 * float (2 * system.Agents))

        let direction =
            if agent < agents then CreateVector.Dense(agents, (fun n -> if n = agent then 1.0 else 0.0))
            elif agent = agents then CreateVector.Dense(agents, 1.0)
            else mixing * CreateVector.Dense(agents, (fun n -> normal (n + 2)))

        let steepness = if isSlow then 0.0 else K.G("S0", 0.2) + K.G("S1", 1.3) * uniform 1 ** 1.5
        let along = direction * (steepness / max 1e-3 (sqrt (direction * (moments * direction))))

        let weights =
            Array.init inputs (fun i ->
                if i = 0 then (if isSlow then 0.3 * (1.0 - long) else K.G("A", 0.6)) * normal i
                elif i = 1 then (if isSlow then 0.7 else K.G("B", 0.2)) * normal i
                elif i < agents + 2 then along[i - 2]
                elif i = agents + 2 then (if isSlow then 0.6 else K.G("W0", 0.1) + K.G("W1", 0.15) * long) * normal i / spreads[i]
                else (if isSlow then 0.4 else K.G("F", 0.25)) * normal i / spreads[i])

        let bias = (0.5 + K.G("C", 2.0) * steepness + (if isSlow then 1.0 else 0.0)) * (2.0 * uniform 2 - 1.0)

        [ for side in [ 1.0; -1.0 ] do
              let mirrored = weights |> Array.mapi (fun i weight -> if i < 2 then weight else side * weight)
              Array.append mirrored [| bias - Array.fold2 (fun sum weight centre -> sum + weight * centre) 0.0 mirrored centres |] ]

    let units (isSlow: bool) (count: int) =
        Array.init (Network.Multiple / 2 * max 1 (count / Network.Multiple)) (pair isSlow) |> Seq.concat |> Seq.toArray |> Network.group system (if isSlow then 1 else 0) false

    let slow = int (float count * (0.05 + 0.15 * long))

    { Tilt = tilt
      Groups = [| units false (count - slow); units true slow; yield! Array.init FieldSystem.Envelopes (Network.linear system) |] }
