/// The loops of dense linear algebra, on SIMD vectors, for the core and the field solver. Math.NET's managed code is
/// ten times too slow for them. Each sums in a fixed order, so no result depends on the number of threads.
module internal AssetPricing.Kernels

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

[<Runtime.BypassReadyToRun>]
let dot (one: ReadOnlySpan<float>) (other: ReadOnlySpan<float>) : float =
    let ones = MemoryMarshal.Cast<float, Vector<float>> one
    let others = MemoryMarshal.Cast<float, Vector<float>>(other.Slice(0, one.Length))
    // With two sums, an addition need not wait for the one before.
    let mutable even = Vector<float>.Zero
    let mutable odd = Vector<float>.Zero

    for pair in 0 .. ones.Length / 2 - 1 do
        even <- Vector.MultiplyAddEstimate(ones[2 * pair], others[2 * pair], even)
        odd <- Vector.MultiplyAddEstimate(ones[2 * pair + 1], others[2 * pair + 1], odd)

    let mutable sum = Vector.Sum(even + odd)

    for place in ones.Length / 2 * 2 * Vector<float>.Count .. one.Length - 1 do
        sum <- sum + one[place] * other[place]

    sum

/// target += factor·source.
let addScaled (target: Span<float>) (factor: float) (source: ReadOnlySpan<float>) : unit =
    let targets = MemoryMarshal.Cast<float, Vector<float>> target
    let sources = MemoryMarshal.Cast<float, Vector<float>>(source.Slice(0, target.Length))
    let factors = Vector<float> factor

    for place in 0 .. targets.Length - 1 do
        targets[place] <- targets[place] + factors * sources[place]

    for place in targets.Length * Vector<float>.Count .. target.Length - 1 do
        target[place] <- target[place] + factor * source[place]

/// Multiplies each entry of the target by its own factor.
let multiply (target: Span<float>) (factors: ReadOnlySpan<float>) : unit =
    let targets = MemoryMarshal.Cast<float, Vector<float>> target
    let vectors = MemoryMarshal.Cast<float, Vector<float>>(factors.Slice(0, target.Length))

    for place in 0 .. targets.Length - 1 do
        targets[place] <- targets[place] * vectors[place]

    for place in targets.Length * Vector<float>.Count .. target.Length - 1 do
        target[place] <- target[place] * factors[place]

/// A tile of 3 × 4 sums, its three left rows and one right row fill the 16 registers of AVX2.
[<Literal>]
let private LeftTile = 3

[<Literal>]
let private RightTile = 4

/// So many right rows stay in the second-level cache while all the left ones pass them.
[<Literal>]
let RightBlock = 48

/// The scalar products of up to three rows with up to four. A tile at a matrix's edge repeats its last row.
[<MethodImpl(MethodImplOptions.NoInlining)>]
[<Runtime.BypassReadyToRun>]
let private multiplyTile (length: int) (left: ReadOnlySpan<float>) (right: ReadOnlySpan<float>) (sums: float[]) : unit =
    let lastLeft, lastRight = left.Length - length, right.Length - length
    let left0 = &left[0]
    let left1 = &left[min length lastLeft]
    let left2 = &left[min (2 * length) lastLeft]
    let right0 = &right[0]
    let right1 = &right[min length lastRight]
    let right2 = &right[min (2 * length) lastRight]
    let right3 = &right[min (3 * length) lastRight]
    let mutable sum00 = Vector<float>.Zero
    let mutable sum01 = Vector<float>.Zero
    let mutable sum02 = Vector<float>.Zero
    let mutable sum03 = Vector<float>.Zero
    let mutable sum10 = Vector<float>.Zero
    let mutable sum11 = Vector<float>.Zero
    let mutable sum12 = Vector<float>.Zero
    let mutable sum13 = Vector<float>.Zero
    let mutable sum20 = Vector<float>.Zero
    let mutable sum21 = Vector<float>.Zero
    let mutable sum22 = Vector<float>.Zero
    let mutable sum23 = Vector<float>.Zero
    let mutable place = 0un

    while place < unativeint length do
        let row0 = Vector.LoadUnsafe(&left0, place)
        let row1 = Vector.LoadUnsafe(&left1, place)
        let row2 = Vector.LoadUnsafe(&left2, place)
        let column = Vector.LoadUnsafe(&right0, place)
        sum00 <- Vector.MultiplyAddEstimate(row0, column, sum00)
        sum10 <- Vector.MultiplyAddEstimate(row1, column, sum10)
        sum20 <- Vector.MultiplyAddEstimate(row2, column, sum20)
        let column = Vector.LoadUnsafe(&right1, place)
        sum01 <- Vector.MultiplyAddEstimate(row0, column, sum01)
        sum11 <- Vector.MultiplyAddEstimate(row1, column, sum11)
        sum21 <- Vector.MultiplyAddEstimate(row2, column, sum21)
        let column = Vector.LoadUnsafe(&right2, place)
        sum02 <- Vector.MultiplyAddEstimate(row0, column, sum02)
        sum12 <- Vector.MultiplyAddEstimate(row1, column, sum12)
        sum22 <- Vector.MultiplyAddEstimate(row2, column, sum22)
        let column = Vector.LoadUnsafe(&right3, place)
        sum03 <- Vector.MultiplyAddEstimate(row0, column, sum03)
        sum13 <- Vector.MultiplyAddEstimate(row1, column, sum13)
        sum23 <- Vector.MultiplyAddEstimate(row2, column, sum23)
        place <- place + unativeint Vector<float>.Count

    sums[0] <- Vector.Sum sum00
    sums[1] <- Vector.Sum sum01
    sums[2] <- Vector.Sum sum02
    sums[3] <- Vector.Sum sum03
    sums[4] <- Vector.Sum sum10
    sums[5] <- Vector.Sum sum11
    sums[6] <- Vector.Sum sum12
    sums[7] <- Vector.Sum sum13
    sums[8] <- Vector.Sum sum20
    sums[9] <- Vector.Sum sum21
    sums[10] <- Vector.Sum sum22
    sums[11] <- Vector.Sum sum23

/// Adds to a target the products of every left row with one block of the right rows, from a first one on. Rows have a
/// length that fills whole vectors. If the part on and below the diagonal is enough, the rest means nothing afterwards.
let addBlock
    (isLowerEnough: bool)
    (length: int)
    (left: ReadOnlySpan<float>)
    (right: ReadOnlySpan<float>)
    (first: int)
    (target: Span<float>)
    : unit =
    ArgumentOutOfRangeException.ThrowIfNotEqual(length % Vector<float>.Count, 0)
    let leftRows, rightRows = left.Length / length, right.Length / length
    let blockEnd = min (first + RightBlock) rightRows
    let sums = Array.zeroCreate (LeftTile * RightTile)
    let mutable top = if isLowerEnough then first else 0

    while top < leftRows do
        let rows = min LeftTile (leftRows - top)
        let finish = if isLowerEnough then min blockEnd (top + rows) else blockEnd
        let mutable start = first

        while start < finish do
            let columns = min RightTile (finish - start)

            multiplyTile
                length
                (left.Slice(top * length, rows * length))
                (right.Slice(start * length, columns * length))
                sums

            for row in 0 .. rows - 1 do
                for column in 0 .. columns - 1 do
                    let place = (top + row) * rightRows + start + column
                    target[place] <- target[place] + sums[row * RightTile + column]

            start <- start + RightTile

        top <- top + LeftTile
