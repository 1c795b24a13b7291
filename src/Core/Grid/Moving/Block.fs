namespace AssetPricing.MovingGrid

open AssetPricing

/// One value for each of the two unknowns at a node, or for each of their equations.
[<Struct; NoEquality; NoComparison>]
type internal Duo = { Cost: Lanes; Remainder: Lanes }

/// A 2 × 2 matrix: how both equations respond to each unknown.
[<Struct; NoEquality; NoComparison>]
type internal Block = { ToCost: Duo; ToRemainder: Duo }

[<AutoOpen>]
module internal DuoArithmetic =
    let inline (+.) (left: Duo) (right: Duo) : Duo =
        { Cost = left.Cost + right.Cost; Remainder = left.Remainder + right.Remainder }

    let inline (-.) (left: Duo) (right: Duo) : Duo =
        { Cost = left.Cost - right.Cost; Remainder = left.Remainder - right.Remainder }

    let inline ( *. ) (duo: Duo) (factor: Lanes) : Duo =
        { Cost = duo.Cost * factor; Remainder = duo.Remainder * factor }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Block =
    let inline apply (block: Block) (duo: Duo) : Duo =
        block.ToCost *. duo.Cost +. block.ToRemainder *. duo.Remainder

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
