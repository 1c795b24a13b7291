namespace AssetPricing

open System
open System.Numerics
open System.Runtime.CompilerServices

/// Hidden units that share an envelope: each gives envelope(t)·tanh(weights·inputs + bias), or the same without tanh.
[<NoEquality; NoComparison>]
type internal Units =
    {
        Envelope: int
        IsLinear: bool
        Count: int
        /// A row for each input and one for the bias, with an entry for each unit.
        Weights: float[]
        /// A row for each unknown.
        Outputs: float[]
    }

/// A network with one hidden layer, from a state to the unknowns of a FieldSystem.
[<NoEquality; NoComparison>]
type internal Network =
    {
        /// The volatility adjustment that its coordinates assume.
        Tilt: float
        Groups: Units[]
    }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Network =
    /// Every group's count is a multiple of this, and so of the SIMD width.
    [<Literal>]
    let Multiple = 8

    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    let private accumulate (units: Units) (inputs: float[]) (envelope: float) (sums: Vector<float>[]) : unit =
        let mutable first = 0

        while first < units.Count do
            let mutable value = Vector(units.Weights, inputs.Length * units.Count + first)

            for i in 0 .. inputs.Length - 1 do
                value <- value + Vector(units.Weights, i * units.Count + first) * inputs[i]

            if not units.IsLinear then
                value <-
                    Vector<float>.One
                    - Vector 2.0 / (Vector.Exp(Vector.MinNative(value + value, Vector 80.0)) + Vector<float>.One)

            for output in 0 .. sums.Length - 1 do
                sums[output] <- sums[output] + Vector(units.Outputs, output * units.Count + first) * (value * envelope)

            first <- first + Vector<float>.Count

    /// The unknowns at a state, in currency.
    let evaluate (system: FieldSystem) (network: Network) (state: FieldState) : float[] =
        let inputs = system.Coordinates(state, network.Tilt)
        let sums = Array.zeroCreate system.Units.Length

        for units in network.Groups do
            accumulate units inputs (system.Envelope(units.Envelope, state.Time)) sums

        Array.map2 (fun sum unit -> Vector.Sum sum * unit) sums system.Units

    /// Every agent's A, from the unknowns.
    let deviations (system: FieldSystem) (unknowns: float[]) : float[] =
        let own = Array.sub unknowns 0 (system.Agents - 1)
        Array.append own [| 0.0 - Array.sum own |]

    /// The mean of networks with one tilt, as one network.
    let mean (networks: Network[]) : Network =
        let shrink (units: Units) =
            { units with
                Outputs = units.Outputs |> Array.map (fun weight -> weight / float networks.Length)
            }

        { networks[0] with
            Groups = networks |> Array.collect _.Groups |> Array.map shrink
        }

    /// Units from their weights, each ending in its bias, with outputs of zero.
    let group (system: FieldSystem) (envelope: int) (isLinear: bool) (weights: float[][]) : Units =
        let count = (weights.Length + Multiple - 1) / Multiple * Multiple

        {
            Envelope = envelope
            IsLinear = isLinear
            Count = count
            Weights =
                Array.init ((system.Inputs + 1) * count) (fun i ->
                    if i % count < weights.Length then weights[i % count][i / count] else 0.0)
            Outputs = Array.zeroCreate (system.Units.Length * count)
        }

    /// One linear unit for each input but the two of time, and a constant one.
    let linear (system: FieldSystem) (envelope: int) : Units =
        [|
            for chosen in 2 .. system.Inputs ->
                Array.init (system.Inputs + 1) (fun i -> if i = chosen then 1.0 else 0.0)
        |]
        |> group system envelope true

    /// A first guess: marginal costs in proportion to the distance from the frictionless position.
    let initial (system: FieldSystem) : Network =
        let units, scales = linear system 0, system.Scales
        let slope = 0.7 * scales.BalanceCost / scales.Balance * tanh (system.Model.Horizon / scales.Relaxation)

        for n in 0 .. system.Agents - 2 do
            units.Outputs[n * units.Count + n] <- -slope * system.PositionUnit / system.Units[n]

        { Tilt = 0.0; Groups = [| units |] }
