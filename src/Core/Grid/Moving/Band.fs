namespace AssetPricing.MovingGrid

open System.Runtime.CompilerServices
open AssetPricing

/// Solves the linear equations of some lines at once, for up to three right-hand sides. Each node's two equations
/// involve the nodes from two before it to two after it. They are eliminated node by node, as they are written.
[<Sealed>]
type internal Band(nodes: int, sides: int) =
    // After elimination, x[i] + next[i]·x[i + 1] + afterNext[i]·x[i + 2] = solutions[i].
    // Two nodes of zeros pad each end.
    let padded = nodes + 4
    let next: Block[] = Array.zeroCreate padded
    let afterNext: Block[] = Array.zeroCreate padded
    let solutions: Duo[] = Array.zeroCreate (sides * padded)
    let row: Block[] = Array.zeroCreate 5
    let rightSides: Duo[] = Array.zeroCreate 3

    /// The current node's five blocks, to be written before Eliminate.
    member _.Row: Block[] = row

    /// The current node's right-hand sides, likewise.
    member _.RightSides: Duo[] = rightSides

    /// Takes in the current node's equations. The nodes come in order.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member _.Eliminate(node: int) : unit =
        let i = node + 2
        let twoBefore = row[0]
        let before = Block.lessProduct row[1] twoBefore next[i - 2]
        let pivot = Block.lessProduct (Block.lessProduct row[2] twoBefore afterNext[i - 2]) before next[i - 1]
        let inverse = Block.inverse pivot
        next[i] <- Block.product inverse (Block.lessProduct row[3] before afterNext[i - 1])
        afterNext[i] <- Block.product inverse row[4]

        for side in 0 .. sides - 1 do
            let place = side * padded + i
            let known = Block.apply twoBefore solutions[place - 2] +. Block.apply before solutions[place - 1]
            solutions[place] <- Block.apply inverse (rightSides[side] -. known)

    /// Finishes the solutions, once every node is in.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member _.Substitute() : unit =
        for i in nodes + 1 .. -1 .. 2 do
            for side in 0 .. sides - 1 do
                let place = side * padded + i
                let known = Block.apply next[i] solutions[place + 1] +. Block.apply afterNext[i] solutions[place + 2]
                solutions[place] <- solutions[place] -. known

    member _.Solution(side: int, node: int) : Duo = solutions[side * padded + node + 2]
