namespace AssetPricing

open System

/// Random numbers as pure functions of a key, so that no result depends on the order or the thread of a draw.
module internal Noise =
    /// Derives a key from a key and an index, with the SplitMix64 finaliser.
    let derive (key: uint64) (index: int64) : uint64 =
        let a = key + (uint64 index + 1UL) * 0x9E3779B97F4A7C15UL
        let b = (a ^^^ (a >>> 30)) * 0xBF58476D1CE4E5B9UL
        let c = (b ^^^ (b >>> 27)) * 0x94D049BB133111EBUL
        c ^^^ (c >>> 31)

    /// The key of one named use of a seed.
    let stream (seed: int64) (purpose: string) : uint64 =
        purpose |> Seq.fold (fun key letter -> derive key (int64 letter)) (derive 0UL seed)

    /// Uniform on (0, 1).
    let uniform (key: uint64) (index: int64) : float =
        (float (int64 (derive key index >>> 12)) + 0.5) / 4503599627370496.0

    /// Standard normal.
    let normal (key: uint64) (index: int64) : float =
        sqrt (-2.0 * log (uniform key (2L * index))) * cos (2.0 * Math.PI * uniform key (2L * index + 1L))

/// One Brownian path on [0, 2^24] days, fixed by a seed and an index. It is built by bisection (Lévy's
/// construction), so every solver and cost sees the same path whatever its time step.
[<Sealed>]
type BrownianPath internal (key: uint64) =
    static let span = 16777216.0

    /// A node's number is 1 for the whole span, and 2n and 2n + 1 for the halves of node n.
    let midpoint (node: int64) (length: float) (left: float) (right: float) : float =
        0.5 * (left + right + sqrt length * Noise.normal key node)

    /// The path with this index among those of this seed.
    new(seed: int64, index: int) = BrownianPath(Noise.derive (Noise.stream seed "brownian") (int64 index))

    member internal _.Key: uint64 = key

    /// A path independent of this one, and fixed by it.
    member internal _.Companion(index: int) : BrownianPath = BrownianPath(Noise.derive key (-2L - int64 index))

    /// W at a time in days, in √days.
    member _.At(time: float) : float =
        if not (time >= 0.0 && time <= span) then
            invalidArg (nameof time) ("The time is " + show time + ". It must be between 0 and " + show span + ".")

        let mutable node = 1L
        let mutable start = 0.0
        let mutable length = span
        let mutable left = 0.0
        let mutable right = sqrt span * Noise.normal key 0L

        while time > start && node < (1L <<< 58) do
            let middle = midpoint node length left right
            length <- 0.5 * length

            if time < start + length then
                right <- middle
                node <- 2L * node
            else
                left <- middle
                start <- start + length
                node <- 2L * node + 1L

        left + (right - left) * (time - start) / length

    /// Fills values, 2^k + 1 of them, with W from block·length to (block + 1)·length, for a length 2^j.
    member internal this.Fill(block: int, length: float, values: float[]) : unit =
        let count = values.Length - 1
        values[0] <- this.At(float block * length)
        values[count] <- this.At(float (block + 1) * length)
        let mutable stride = count

        while stride > 1 do
            let pieces = count / stride
            let piece = length / float pieces
            let firstNode = int64 (span / piece) + int64 block * int64 pieces

            for i in 0 .. pieces - 1 do
                let at = i * stride
                values[at + stride / 2] <- midpoint (firstNode + int64 i) piece values[at] values[at + stride]

            stride <- stride / 2
