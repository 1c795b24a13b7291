namespace AssetPricing

open System.Runtime.CompilerServices
open AssetPricing.Lanes

/// What is fixed about a node in z. A missing neighbour has an inverse spacing of zero.
[<Struct>]
type internal Node =
    {
        InverseUp: float
        InverseDown: float
        /// One over the distance between the neighbours; zero at an edge, which has no diffusion.
        InverseSpan: float
        /// The share of the upper slope in the central one.
        UpShare: float
        Weight: float
        /// How much of the second-order term in ψ is kept. Far out, trades cross many lines in a step, and it rings.
        Sharpness: float
    }

/// Weights of a one-sided derivative in ψ: of the first order on a line and its neighbour, and what the second order
/// adds on the next two neighbours.
[<Struct; NoEquality; NoComparison>]
type internal OneSided = { Own: Lanes; Near: Lanes; MoreNear: Lanes; MoreFar: Lanes }

/// One unknown during a step.
[<NoEquality; NoComparison>]
type internal Unknown =
    {
        Now: Sheet
        Before: Sheet
        /// What the earlier steps contribute to the time derivative.
        History: Sheet
    }

/// What one implicit step holds fixed.
[<NoEquality; NoComparison>]
type internal Step =
    {
        Cost: Unknown
        /// S − S̄ − θY.
        Rest: Unknown
        Volatility: Sheet
        Hedge: Sheet
        Total: Sheet
        /// The weight of the new value in the time derivative.
        Implicit: float
        Shear: float
        /// The frame's rates of change.
        OffsetRate: float
        ShearRate: float
    }

/// One unknown on a row and on the rows around it.
[<Struct; IsReadOnly; NoEquality; NoComparison>]
type internal Neighbourhood =
    {
        Here: Lanes[]
        Earlier: Lanes[]
        Past: Lanes[]
        Up: Lanes[]
        FarUp: Lanes[]
        Down: Lanes[]
        FarDown: Lanes[]
    }

    static member Of(unknown: Unknown, row: int) : Neighbourhood =
        {
            Here = unknown.Now.Row row
            Earlier = unknown.Before.Row row
            Past = unknown.History.Row row
            Up = unknown.Now.Row(row + 1)
            FarUp = unknown.Now.Row(row + 2)
            Down = unknown.Now.Row(row - 1)
            FarDown = unknown.Now.Row(row - 2)
        }

    /// The slope in z above a node. Beyond an edge it is the one from the step before.
    member inline this.Rise(i: int, node: Node) : Lanes =
        if i < this.Here.Length - 1 then
            (this.Here[i + 1] - this.Here[i]) * all node.InverseUp
        else
            (this.Earlier[i] - this.Earlier[i - 1]) * all node.InverseDown

    /// The slope below it.
    member inline this.Fall(i: int, node: Node) : Lanes =
        if i > 0 then
            (this.Here[i] - this.Here[i - 1]) * all node.InverseDown
        else
            (this.Earlier[1] - this.Earlier[0]) * all node.InverseUp

    /// The slope in ψ, in the direction of trade, with weights on this line and the next two.
    member inline this.Along(i: int, buying: Lanes, own: Lanes, near: Lanes, far: Lanes) : Lanes =
        fused
            own
            this.Here[i]
            (fused near (choose buying this.Up[i] this.Down[i]) (far * choose buying this.FarUp[i] this.FarDown[i]))

/// A 2 × 2 block of a line's system, on y and q.
[<Struct; IsReadOnly; NoEquality; NoComparison>]
type internal Block = { YY: Lanes; YQ: Lanes; QY: Lanes; QQ: Lanes }

/// An eliminated node: its changes are Y and Q, less the block times the next node's changes.
[<Struct; IsReadOnly; NoEquality; NoComparison>]
type internal Eliminated =
    {
        Next: Block
        Y: Lanes
        Q: Lanes
    }

    /// Eliminates the node that follows this one, whose equations are −back·(this node) + own·(itself) + next·(the
    /// node after it) = miss.
    member inline this.Then(back: Block, own: Block, next: Block, yMiss: Lanes, qMiss: Lanes) : Eliminated =
        let yy, yq =
            fused back.YY this.Next.YY (fused back.YQ this.Next.QY own.YY),
            fused back.YY this.Next.YQ (fused back.YQ this.Next.QQ own.YQ)

        let qy, qq =
            fused back.QY this.Next.YY (fused back.QQ this.Next.QY own.QY),
            fused back.QY this.Next.YQ (fused back.QQ this.Next.QQ own.QQ)

        let y, q =
            fused back.YY this.Y (fused back.YQ this.Q yMiss), fused back.QY this.Y (fused back.QQ this.Q qMiss)

        let scale = Lanes.One / (yy * qq - yq * qy)

        {
            Next =
                {
                    YY = (qq * next.YY - yq * next.QY) * scale
                    YQ = (qq * next.YQ - yq * next.QQ) * scale
                    QY = (yy * next.QY - qy * next.YY) * scale
                    QQ = (yy * next.QQ - qy * next.YQ) * scale
                }
            Y = (qq * y - yq * q) * scale
            Q = (yy * q - qy * y) * scale
        }
