namespace AssetPricing

open System
open System.Numerics
open System.Runtime.InteropServices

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

    /// Writes a group's levels: each unit's weighted sum of the inputs and its bias, through any tanh.
    [<Runtime.BypassReadyToRun>]
    let writeLevels (units: Units) (inputs: Span<float>) (levels: Span<float>) : unit =
        Dense.combineRows inputs.Length (Span units.Weights) inputs levels
        let sums = MemoryMarshal.Cast<float, Lanes> levels
        let biases = MemoryMarshal.Cast<float, Lanes>(units.Weights.AsSpan(inputs.Length * units.Count))

        for group in 0 .. sums.Length - 1 do
            let sum = sums[group] + biases[group]

            sums[group] <-
                if units.IsLinear then
                    sum
                else
                    Lanes.One - Lanes 2.0 / (Vector.Exp(Vector.MinNative(sum + sum, Lanes Saturation)) + Lanes.One)

    /// The unknowns in currency, from the time and the inputs.
    let evaluateAt (system: FieldSystem) (network: Network) (time: float) (inputs: float[]) : float[] =
        let sums = Array.zeroCreate system.Units.Length
        let envelopes = system.EnvelopesAt time

        let levels =
            GC.AllocateUninitializedArray(network.Groups |> Array.fold (fun most units -> max most units.Count) 0)

        for units in network.Groups do
            writeLevels units (Span inputs) (Span(levels, 0, units.Count))

            for unknown in 0 .. sums.Length - 1 do
                let outputs = ReadOnlySpan(units.Outputs, unknown * units.Count, units.Count)
                sums[unknown] <- sums[unknown] + envelopes[units.Envelope] * Kernels.dot outputs (ReadOnlySpan levels)

        Array.map2 (*) sums system.Units

    /// The same at a state.
    let evaluate (system: FieldSystem) (network: Network) (state: FieldState) : float[] =
        evaluateAt system network state.Time (system.Coordinates(state, network.Tilt))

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
