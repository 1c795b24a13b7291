namespace AssetPricing

/// Block-tridiagonal equations for a function that is even or odd about the centre, as the parity is 1 or −1. Only the
/// upper half of each line is held: below its first node lies the first node of the mirrored line.
[<Sealed>]
type internal LineSystem(lines: int, nodes: int, parity: float) =
    let matrix = BlockTridiagonal(lines, nodes)
    let stride = matrix.Stride

    /// The right-hand sides, and after Solve the solution.
    let values: float[] = Array.zeroCreate (nodes * stride)

    /// Forgets the equations.
    member _.Clear() : unit = matrix.Clear()

    /// Adds to the weight, in a node's equation, of the same node of some line, which may be its own.
    member _.Add(node: int, line: int, other: int, weight: float) : unit = matrix.Add(node, line, other, weight)

    /// Sets the weights, in a node's equation, of its neighbours on the line. The last node has none after it.
    member _.SetAlong(node: int, line: int, weightBefore: float, weightAfter: float) : unit =
        matrix.Before[node * stride + line] <- weightBefore
        matrix.After[node * stride + line] <- weightAfter

        if node = 0 then
            matrix.Add(node, line, lines - 1 - line, parity * weightBefore)

    member _.SetRightSide(node: int, line: int, value: float) : unit = values[node * stride + line] <- value

    /// Replaces the matrix by its transpose.
    member _.Transpose() : unit = matrix.Transpose()

    /// Solves the equations, which uses them up.
    member _.Solve() : unit =
        matrix.Factorise()
        matrix.Solve(values, 0)

    member _.Solution(node: int, line: int) : float = values[node * stride + line]
