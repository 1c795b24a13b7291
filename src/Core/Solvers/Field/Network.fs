namespace AssetPricing

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics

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

    /// Twice an input beyond which tanh is 1 to rounding. Capping there keeps the exponential finite.
    [<Literal>]
    let private Saturation = 80.0

    /// Adds a group's outputs to the sums, with a unit in each lane. It is inlined for each type of vector.
    let inline private accumulate<'V
        when 'V: (static member (+): 'V * 'V -> 'V) and 'V: (static member (*): 'V * 'V -> 'V)>
        (width: int)
        ([<InlineIfLambda>] load: float[] -> int -> 'V)
        ([<InlineIfLambda>] all: float -> 'V)
        ([<InlineIfLambda>] activate: 'V -> 'V)
        (units: Units, inputs: float[], envelope: float, sums: 'V[])
        : unit =
        let mutable first = 0

        while first < units.Count do
            let mutable value = load units.Weights (inputs.Length * units.Count + first)

            for i in 0 .. inputs.Length - 1 do
                value <- value + load units.Weights (i * units.Count + first) * all inputs[i]

            let level = (if units.IsLinear then value else activate value) * all envelope

            for output in 0 .. sums.Length - 1 do
                sums[output] <- sums[output] + load units.Outputs (output * units.Count + first) * level

            first <- first + width

    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    let private accumulateNarrow (units: Units) (inputs: float[]) (envelope: float) (sums: Vector<float>[]) : unit =
        let inline activate (x: Vector<float>) =
            let one = Vector<float>.One
            one - Vector 2.0 / (Vector.Exp(Vector.MinNative(x + x, Vector Saturation)) + one)

        let inline load (values: float[]) (first: int) = Vector(values, first)
        let inline all (value: float) = Vector value
        accumulate Vector<float>.Count load all activate (units, inputs, envelope, sums)

    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    let private accumulateWide (units: Units) (inputs: float[]) (envelope: float) (sums: Vector512<float>[]) : unit =
        let inline all (value: float) = Vector512.Create value

        let inline activate (x: Vector512<float>) =
            all 1.0 - all 2.0 / (Vector512.Exp(Vector512.MinNative(x + x, all Saturation)) + all 1.0)

        let inline load (values: float[]) (first: int) = Vector512.Create<float>(values, first)
        accumulate Vector512<float>.Count load all activate (units, inputs, envelope, sums)

    /// The unknowns at a state, in currency, on 512-bit vectors or on the runtime's Vector of 128 or 256 bits.
    let evaluateOn (isWide: bool) (system: FieldSystem) (network: Network) (state: FieldState) : float[] =
        let inputs = system.Coordinates(state, network.Tilt)

        let inline totals (add: Units -> float[] -> float -> 'V[] -> unit) (total: 'V -> float) =
            let sums = Array.zeroCreate<'V> system.Units.Length

            for units in network.Groups do
                add units inputs (system.Envelope(units.Envelope, state.Time)) sums

            Array.map2 (fun sum unit -> total sum * unit) sums system.Units

        if isWide then totals accumulateWide Vector512.Sum else totals accumulateNarrow Vector.Sum

    /// The unknowns at a state, in currency, at the processor's own width. Vector stays at 256 bits under AVX-512.
    let evaluate (system: FieldSystem) (network: Network) (state: FieldState) : float[] =
        evaluateOn Vector512.IsHardwareAccelerated system network state

    /// Every agent's A, from the unknowns.
    let deviations (system: FieldSystem) (unknowns: float[]) : float[] =
        let own = Array.sub unknowns 0 (system.Agents - 1)
        Array.append own [| system.Setting.Balancing own |]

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
        let units = linear system 0
        let scales = system.Scales
        let slope = 0.7 * scales.BalanceCost / scales.Balance * tanh (system.Market.Days / scales.Relaxation)

        for n in 0 .. system.Agents - 2 do
            units.Outputs[n * units.Count + n] <- -slope * system.PositionUnit / system.Units[n]

        { Tilt = 0.0; Groups = [| units |] }
