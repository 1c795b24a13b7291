namespace AssetPricing.MovingGrid

open AssetPricing

/// The right-hand sides of a line's equations.
module internal Side =
    [<Literal>]
    let Residual = 0

    /// The residuals' derivative by a shift of the line's centre.
    [<Literal>]
    let Shift = 1

    /// Their derivative by a relative change of its dilation.
    [<Literal>]
    let Dilation = 2

    [<Literal>]
    let Count = 3

/// Solves the linear equations of some lines at once, for up to three right-hand sides. Each node's two equations
/// involve the nodes from two before it to two after it. They are eliminated node by node, as they are written.
[<Sealed>]
type internal BandSolver(nodes: int, sides: int) =
    // After elimination, x[i] + next[i]·x[i + 1] + afterNext[i]·x[i + 2] = solutions[i].
    // Two nodes of zeros pad each end.
    let padded = nodes + 4
    let next: Block[] = Array.zeroCreate padded
    let afterNext: Block[] = Array.zeroCreate padded
    let solutions: NodeValues[] = Array.zeroCreate (sides * padded)
    let row: Block[] = Array.zeroCreate Stencil.Width
    let rightSides: NodeValues[] = Array.zeroCreate Side.Count

    /// The current node's five blocks, to be written before Eliminate.
    member _.Row: Block[] = row

    /// The current node's right-hand sides, likewise.
    member _.RightSides: NodeValues[] = rightSides

    /// Takes in the current node's equations. The nodes come in order.
    member _.Eliminate(node: int) : unit =
        let i = node + 2
        let own = Stencil.Reach
        let twoBefore = row[own - 2]
        let before = Block.lessProduct row[own - 1] twoBefore next[i - 2]
        let pivot = Block.lessProduct (Block.lessProduct row[own] twoBefore afterNext[i - 2]) before next[i - 1]
        let inverse = Block.inverse pivot
        next[i] <- Block.product inverse (Block.lessProduct row[own + 1] before afterNext[i - 1])
        afterNext[i] <- Block.product inverse row[own + 2]

        for side in 0 .. sides - 1 do
            let place = side * padded + i
            let known = Block.apply twoBefore solutions[place - 2] +. Block.apply before solutions[place - 1]
            solutions[place] <- Block.apply inverse (rightSides[side] -. known)

    /// Finishes the solutions, once every node is in.
    member _.Substitute() : unit =
        for i in nodes + 1 .. -1 .. 2 do
            for side in 0 .. sides - 1 do
                let place = side * padded + i
                let known = Block.apply next[i] solutions[place + 1] +. Block.apply afterNext[i] solutions[place + 2]
                solutions[place] <- solutions[place] -. known

    member _.Solution(side: int, node: int) : NodeValues = solutions[side * padded + node + 2]
