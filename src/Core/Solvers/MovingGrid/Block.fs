namespace AssetPricing.MovingGrid

open AssetPricing

/// One value for each of the two unknowns at a node, or for each of their equations.
[<Struct; NoEquality; NoComparison>]
type internal NodeValues = { Cost: Lanes; Remainder: Lanes }

/// A 2 × 2 matrix: how both equations respond to each unknown.
[<Struct; NoEquality; NoComparison>]
type internal Block = { ToCost: NodeValues; ToRemainder: NodeValues }

[<AutoOpen>]
module internal NodeArithmetic =
    /// The price θY + R, from the two unknowns or from any of their differences.
    let inline priceOf (theta: float) (values: NodeValues) : Lanes = values.Cost * theta + values.Remainder

    let inline (+.) (left: NodeValues) (right: NodeValues) : NodeValues =
        { Cost = left.Cost + right.Cost; Remainder = left.Remainder + right.Remainder }

    let inline (-.) (left: NodeValues) (right: NodeValues) : NodeValues =
        { Cost = left.Cost - right.Cost; Remainder = left.Remainder - right.Remainder }

    let inline ( *. ) (values: NodeValues) (factor: Lanes) : NodeValues =
        { Cost = values.Cost * factor; Remainder = values.Remainder * factor }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Block =
    let inline apply (block: Block) (values: NodeValues) : NodeValues =
        block.ToCost *. values.Cost +. block.ToRemainder *. values.Remainder

    let inline product (left: Block) (right: Block) : Block =
        { ToCost = apply left right.ToCost; ToRemainder = apply left right.ToRemainder }

    /// block − left·right.
    let inline lessProduct (block: Block) (left: Block) (right: Block) : Block =
        {
            ToCost = block.ToCost -. apply left right.ToCost
            ToRemainder = block.ToRemainder -. apply left right.ToRemainder
        }

    let inline inverse (block: Block) : Block =
        let first, second = block.ToCost, block.ToRemainder
        let scale = Lanes.One / (first.Cost * second.Remainder - second.Cost * first.Remainder)

        {
            ToCost = { Cost = second.Remainder; Remainder = -first.Remainder } *. scale
            ToRemainder = { Cost = -second.Cost; Remainder = first.Cost } *. scale
        }
