/// Small square matrices, stored row by row. Each row is padded with zeros to a whole number of SIMD vectors.
module internal AssetPricing.Dense

open System
open System.Numerics

/// The length of a padded row.
let strideOf (size: int) : int =
    (size + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count

/// So many pivots are taken out of the other rows in one pass, which spares most loads and stores.
[<Literal>]
let private PivotsAtOnce = 4

/// One step of Gauss–Jordan elimination in place, on the rows from the first to the last.
let private eliminate (stride: int) (matrix: Span<float>) (pivot: int) (first: int) (last: int) : unit =
    let vectors = stride / Vector<float>.Count
    let rows = Runtime.InteropServices.MemoryMarshal.Cast<float, Vector<float>> matrix
    let pivotRow = rows.Slice(pivot * vectors, vectors)
    let reciprocal = 1.0 / matrix[pivot * stride + pivot]
    matrix[pivot * stride + pivot] <- 1.0

    for place in 0 .. vectors - 1 do
        pivotRow[place] <- pivotRow[place] * reciprocal

    for other in first..last do
        let factor = matrix[other * stride + pivot]

        if other <> pivot && factor <> 0.0 then
            let row = rows.Slice(other * vectors, vectors)
            let factors = Vector<float> factor

            for place in 0 .. vectors - 1 do
                row[place] <- row[place] - factors * pivotRow[place]

            matrix[other * stride + pivot] <- -factor * reciprocal

/// Takes four pivots, which have been eliminated among their own rows, out of all the others.
let private eliminateFour (size: int) (matrix: Span<float>) (pivot: int) : unit =
    let stride = strideOf size
    let vectors = stride / Vector<float>.Count
    let rows = Runtime.InteropServices.MemoryMarshal.Cast<float, Vector<float>> matrix
    let first = rows.Slice(pivot * vectors, vectors)
    let second = rows.Slice((pivot + 1) * vectors, vectors)
    let third = rows.Slice((pivot + 2) * vectors, vectors)
    let fourth = rows.Slice((pivot + 3) * vectors, vectors)

    for other in 0 .. size - 1 do
        if other < pivot || other >= pivot + PivotsAtOnce then
            let factors = matrix.Slice(other * stride + pivot, PivotsAtOnce)
            let ofFirst, ofSecond = Vector<float> factors[0], Vector<float> factors[1]
            let ofThird, ofFourth = Vector<float> factors[2], Vector<float> factors[3]
            let row = rows.Slice(other * vectors, vectors)
            factors.Clear()

            for place in 0 .. row.Length - 1 do
                let early = ofFirst * first[place] + ofSecond * second[place]
                row[place] <- row[place] - (early + (ofThird * third[place] + ofFourth * fourth[place]))

/// Replaces a matrix by its inverse, by Gauss–Jordan elimination without pivoting. So the matrix must be definite, or
/// nearly so.
let invert (size: int) (matrix: Span<float>) : unit =
    let stride = strideOf size
    let inGroups = size - size % PivotsAtOnce

    for group in 0..PivotsAtOnce .. inGroups - 1 do
        for pivot in group .. group + PivotsAtOnce - 1 do
            eliminate stride matrix pivot group (group + PivotsAtOnce - 1)

        eliminateFour size matrix group

    for pivot in inGroups .. size - 1 do
        eliminate stride matrix pivot 0 (size - 1)

/// Writes the sum of a matrix's first rows, each times its weight. They are as long as the sum.
let combineRows (size: int) (matrix: Span<float>) (weights: Span<float>) (sum: Span<float>) : unit =
    let vectors = sum.Length / Vector<float>.Count
    let rows = Runtime.InteropServices.MemoryMarshal.Cast<float, Vector<float>> matrix
    let sums = Runtime.InteropServices.MemoryMarshal.Cast<float, Vector<float>> sum

    for place in 0 .. vectors - 1 do
        let mutable total = Vector<float>.Zero

        // Four rows at a time, so that the additions need not wait for each other.
        for group in 0 .. size / 4 - 1 do
            let row = 4 * group
            let at = row * vectors + place
            let early = rows[at] * weights[row] + rows[at + vectors] * weights[row + 1]
            let late = rows[at + 2 * vectors] * weights[row + 2] + rows[at + 3 * vectors] * weights[row + 3]
            total <- total + (early + late)

        for row in size - size % 4 .. size - 1 do
            total <- total + rows[row * vectors + place] * weights[row]

        sums[place] <- total

/// What solves a definite system for any right side. Its matrix is given entry by entry.
let solver (size: int) (entry: int -> int -> float) : float[] -> float[] =
    let stride = strideOf size

    let matrix =
        Array.init (size * stride) (fun at -> if at % stride < size then entry (at % stride) (at / stride) else 0.0)

    invert size (Span matrix)

    fun rightSide ->
        let solution = Array.zeroCreate stride
        combineRows size (Span matrix) (Span rightSide) (Span solution)
        Array.truncate size solution
