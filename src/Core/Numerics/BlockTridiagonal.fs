namespace AssetPricing

open System
open System.Numerics
open System.Runtime.InteropServices

/// Linear equations on parallel lines. A node's equation involves the nodes before and after it on its own line, and
/// the same node of any line. So the matrix is block tridiagonal, with dense blocks on the diagonal and diagonal blocks
/// beside it. It is factorised by the block Thomas algorithm, without pivoting.
///
/// A vector holds a row for each node, of Stride numbers, with one for each line.
[<Sealed>]
type internal BlockTridiagonal(lines: int, nodes: int) =
    let stride = Dense.strideOf lines
    let blockSize = lines * stride
    let blocks: float[] = Array.zeroCreate (nodes * blockSize)
    let before: float[] = Array.zeroCreate (nodes * stride)
    let after: float[] = Array.zeroCreate (nodes * stride)
    let row: float[] = Array.zeroCreate stride

    member _.Stride: int = stride

    /// In each equation, the weight of the node before on its line. The first node's is not used.
    member _.Before: float[] = before

    /// The same for the node after. The last node's is not used.
    member _.After: float[] = after

    /// Forgets the blocks on the diagonal.
    member _.Clear() : unit = Array.Clear blocks

    /// Adds to the weight, in a node's equation, of the same node of some line, which may be its own.
    member _.Add(node: int, line: int, other: int, weight: float) : unit =
        let place = node * blockSize + other * stride + line
        blocks[place] <- blocks[place] + weight

    /// Sets a node's block to a diagonal plus a band. The band has an odd number of rows, and the middle one has each
    /// line's weight in its own equation. The row after that has the weight of the next line, and so on.
    member _.SetBanded(node: int, diagonal: float[], band: float[]) : unit =
        let block = Span(blocks, node * blockSize, blockSize)
        let reach = band.Length / stride / 2
        block.Clear()

        for shift in -reach .. reach do
            let weights = Span(band, (shift + reach) * stride, stride)

            for line in max 0 -shift .. lines - 1 - max 0 shift do
                block[(line + shift) * stride + line] <- weights[line]

        for line in 0 .. lines - 1 do
            block[line * stride + line] <- block[line * stride + line] + diagonal[line]

    /// Replaces the matrix by its transpose.
    member _.Transpose() : unit =
        for start in 0..blockSize .. blocks.Length - 1 do
            for line in 1 .. lines - 1 do
                for other in 0 .. line - 1 do
                    let kept = blocks[start + line * stride + other]
                    blocks[start + line * stride + other] <- blocks[start + other * stride + line]
                    blocks[start + other * stride + line] <- kept

        for place in stride .. before.Length - 1 do
            let kept = before[place]
            before[place] <- after[place - stride]
            after[place - stride] <- kept

    /// Eliminates the nodes from the last to the first, and replaces each block by the inverse of its Schur complement.
    /// The blocks are stored column by column.
    member _.Factorise() : unit =
        let vectors = stride / Vector<float>.Count

        for node in nodes - 1 .. -1 .. 0 do
            Dense.invert lines (Span(blocks, node * blockSize, blockSize))

            if node > 0 then
                let weights = MemoryMarshal.Cast<float, Vector<float>>(Span(after, (node - 1) * stride, stride))

                for column in 0 .. lines - 1 do
                    let start = node * blockSize + column * stride
                    let inverse = MemoryMarshal.Cast<float, Vector<float>>(Span(blocks, start, stride))
                    let next = MemoryMarshal.Cast<float, Vector<float>>(Span(blocks, start - blockSize, stride))
                    let factor = Vector<float> before[node * stride + column]

                    for k in 0 .. vectors - 1 do
                        next[k] <- next[k] - weights[k] * inverse[k] * factor

    /// Replaces a right-hand side, whose first row starts at an offset, by the solution. Factorise comes first.
    member _.Solve(values: float[], offset: int) : unit =
        for node in nodes - 1 .. -1 .. 1 do
            let inverse = Span(blocks, node * blockSize, blockSize)
            Dense.combineRows lines inverse (Span(values, offset + node * stride, stride)) (Span row)

            for group in 0 .. stride / Lanes.Count - 1 do
                let line = group * Lanes.Count
                let place = (node - 1) * stride + line
                store values (offset + place) (load values (offset + place) - load after place * load row line)

        for node in 0 .. nodes - 1 do
            for group in 0 .. stride / Lanes.Count - 1 do
                let line = group * Lanes.Count
                let place = node * stride + line
                let known = if node = 0 then Lanes.Zero else load before place * load values (offset + place - stride)
                store row line (load values (offset + place) - known)

            let inverse = Span(blocks, node * blockSize, blockSize)
            Dense.combineRows lines inverse (Span row) (Span(values, offset + node * stride, stride))
