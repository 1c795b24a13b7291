/// Square matrices of some hundred rows. Each is stored row by row, and is padded with zeros to a side that fills whole
/// SIMD vectors.
module internal AssetPricing.Square

open System

let sideOf (size: int) : int = Dense.strideOf size

let init (size: int) (entry: int -> int -> float) : float[] =
    let side = sideOf size
    let matrix = Array.zeroCreate (side * side)

    for row in 0 .. size - 1 do
        for column in 0 .. size - 1 do
            matrix[row * side + column] <- entry row column

    matrix

/// A transposition takes so many rows at a time, which stay in the fastest cache.
[<Literal>]
let private Band = 16

/// Writes the transpose of a matrix: all of it, or only what lies above the diagonal.
let private flipInto (isUpperOnly: bool) (side: int) (matrix: Span<float>) (flipped: Span<float>) : unit =
    for band in 0 .. (side - 1) / Band do
        let last = min side ((band + 1) * Band) - 1

        for column in 0 .. (if isUpperOnly then last else side - 1) do
            for row in (if isUpperOnly then max (band * Band) (column + 1) else band * Band) .. last do
                flipped[column * side + row] <- matrix[row * side + column]

/// The transpose of the matrix that starts at a place in some values.
let transposeAt (side: int) (values: float[]) (start: int) : float[] =
    let flipped = GC.AllocateUninitializedArray<float>(side * side)
    flipInto false side (Span(values, start, side * side)) (Span flipped)
    flipped

let transpose (side: int) (matrix: float[]) : float[] = transposeAt side matrix 0

let private addBlocks
    (isLowerEnough: bool)
    (side: int)
    (left: Memory<float>)
    (right: Memory<float>)
    (sum: Memory<float>)
    =
    [| 0 .. Kernels.RightBlock .. side - 1 |]
    |> Parallel.map (fun first ->
        Kernels.addBlock isLowerEnough side (Span.op_Implicit left.Span) (Span.op_Implicit right.Span) first sum.Span)
    |> ignore

/// Adds left × right′ to a sum, on all threads.
let addProduct (side: int) (left: Memory<float>) (right: Memory<float>) (sum: Memory<float>) : unit =
    addBlocks false side left right sum

/// Adds a matrix times its own transpose to a symmetric sum, in half the time.
let addOwnProduct (side: int) (matrix: Memory<float>) (sum: Memory<float>) : unit =
    addBlocks true side matrix matrix sum
    flipInto true side sum.Span sum.Span

/// left × right′.
let timesTransposed (side: int) (left: float[]) (right: float[]) : float[] =
    let sum = Array.zeroCreate (side * side)
    addProduct side (Memory left) (Memory right) (Memory sum)
    sum

let product (side: int) (left: float[]) (right: float[]) : float[] = timesTransposed side left (transpose side right)

/// The scalar product of one row of each of two matrices.
let rowProduct (side: int) (row: int) (one: float[]) (other: float[]) : float =
    Kernels.dot (ReadOnlySpan(one, row * side, side)) (ReadOnlySpan(other, row * side, side))

/// The product with a vector, of which the padding may be left out. The result is as long as the vector.
let apply (side: int) (matrix: float[]) (vector: float[]) : float[] =
    Array.init vector.Length (fun row -> Kernels.dot (ReadOnlySpan vector) (ReadOnlySpan(matrix, row * side, side)))

/// The matrix with each column multiplied by its own factor.
let scaleColumns (side: int) (factors: float[]) (matrix: float[]) : float[] =
    let scaled = Array.copy matrix

    for row in 0 .. factors.Length - 1 do
        Kernels.multiply (Span(scaled, row * side, factors.Length)) (ReadOnlySpan factors)

    scaled
