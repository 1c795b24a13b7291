/// Products of square matrices of some hundred rows, for which Math.NET's managed code is ten times too slow. A matrix
/// is stored row by row, and is padded with zeros to a side that fills whole SIMD vectors.
module internal AssetPricing.Square

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// The padded side: a tile of the product has four rows and two vectors.
let sideOf (size: int) : int =
    let tile = 2 * Vector<float>.Count
    (size + tile - 1) / tile * tile

let init (size: int) (entry: int -> int -> float) : float[] =
    let side = sideOf size
    let matrix = Array.zeroCreate (side * side)

    for row in 0 .. size - 1 do
        for column in 0 .. size - 1 do
            matrix[row * side + column] <- entry row column

    matrix

let transpose (side: int) (matrix: float[]) : float[] =
    let flipped = Array.zeroCreate matrix.Length

    for row in 0 .. side - 1 do
        for column in 0 .. side - 1 do
            flipped[column * side + row] <- matrix[row * side + column]

    flipped

/// Adds left × right to a sum: to all of it, or only to the tiles that reach the diagonal or lie above it.
[<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
let private addTiles (upperOnly: bool) (side: int) (left: Span<float>) (right: Span<float>) (sum: Span<float>) : unit =
    let vectors = side / Vector<float>.Count
    let rights = MemoryMarshal.Cast<float, Vector<float>> right
    let sums = MemoryMarshal.Cast<float, Vector<float>> sum
    // Two columns of vectors at a time, copied together so that they stay in the fastest cache.
    let near: Vector<float>[] = Array.zeroCreate side
    let far: Vector<float>[] = Array.zeroCreate side

    for column in 0..2 .. vectors - 1 do
        for inner in 0 .. side - 1 do
            near[inner] <- rights[inner * vectors + column]
            far[inner] <- rights[inner * vectors + column + 1]

        let rows = if upperOnly then (column + 2) * Vector<float>.Count else side

        for tile in 0 .. rows / 4 - 1 do
            let first = left.Slice(4 * tile * side, side)
            let second = left.Slice((4 * tile + 1) * side, side)
            let third = left.Slice((4 * tile + 2) * side, side)
            let fourth = left.Slice((4 * tile + 3) * side, side)
            let place = 4 * tile * vectors + column
            let mutable firstNear = sums[place]
            let mutable firstFar = sums[place + 1]
            let mutable secondNear = sums[place + vectors]
            let mutable secondFar = sums[place + vectors + 1]
            let mutable thirdNear = sums[place + 2 * vectors]
            let mutable thirdFar = sums[place + 2 * vectors + 1]
            let mutable fourthNear = sums[place + 3 * vectors]
            let mutable fourthFar = sums[place + 3 * vectors + 1]

            for inner in 0 .. side - 1 do
                let one = near[inner]
                let other = far[inner]
                let factor = Vector<float> first[inner]
                firstNear <- Vector.MultiplyAddEstimate(factor, one, firstNear)
                firstFar <- Vector.MultiplyAddEstimate(factor, other, firstFar)
                let factor = Vector<float> second[inner]
                secondNear <- Vector.MultiplyAddEstimate(factor, one, secondNear)
                secondFar <- Vector.MultiplyAddEstimate(factor, other, secondFar)
                let factor = Vector<float> third[inner]
                thirdNear <- Vector.MultiplyAddEstimate(factor, one, thirdNear)
                thirdFar <- Vector.MultiplyAddEstimate(factor, other, thirdFar)
                let factor = Vector<float> fourth[inner]
                fourthNear <- Vector.MultiplyAddEstimate(factor, one, fourthNear)
                fourthFar <- Vector.MultiplyAddEstimate(factor, other, fourthFar)

            sums[place] <- firstNear
            sums[place + 1] <- firstFar
            sums[place + vectors] <- secondNear
            sums[place + vectors + 1] <- secondFar
            sums[place + 2 * vectors] <- thirdNear
            sums[place + 2 * vectors + 1] <- thirdFar
            sums[place + 3 * vectors] <- fourthNear
            sums[place + 3 * vectors + 1] <- fourthFar

/// Adds left × right to a sum.
let addProduct (side: int) (left: Span<float>) (right: Span<float>) (sum: Span<float>) : unit =
    addTiles false side left right sum

/// The same in half the time, where both the product and the sum are symmetric.
let addSymmetricProduct (side: int) (left: Span<float>) (right: Span<float>) (sum: Span<float>) : unit =
    addTiles true side left right sum

    for row in 1 .. side - 1 do
        for column in 0 .. row - 1 do
            sum[row * side + column] <- sum[column * side + row]

let product (side: int) (left: float[]) (right: float[]) : float[] =
    let sum = Array.zeroCreate (side * side)
    addProduct side (Span left) (Span right) (Span sum)
    sum

/// The scalar product of one row of each of two matrices.
let rowProduct (side: int) (row: int) (one: float[]) (other: float[]) : float =
    let mutable sum = 0.0

    for place in row * side .. (row + 1) * side - 1 do
        sum <- sum + one[place] * other[place]

    sum

/// The product with a vector, of which the padding may be left out. The result is as long as the vector.
let apply (side: int) (matrix: float[]) (vector: float[]) : float[] =
    Array.init vector.Length (fun row ->
        let mutable sum = 0.0

        for column in 0 .. vector.Length - 1 do
            sum <- sum + matrix[row * side + column] * vector[column]

        sum)
