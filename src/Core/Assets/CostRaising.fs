/// Where hedging the other assets trades one more than is observed, even without a need of its own, its cost is raised
/// until its turnover matches. The raised costs act on each other only weakly, so each takes secant steps of its own.
module internal AssetPricing.CostRaising

open System

/// The relative error that is left in each turnover.
[<Literal>]
let private Accuracy = 1e-8

/// It takes about ten.
[<Literal>]
let private MostRounds = 60

/// The elasticity by which a turnover is first taken to fall with its cost.
[<Literal>]
let private FirstElasticity = 0.5

/// A secant beyond these bounds shows the other assets' steps, and not the asset's own.
[<Literal>]
let private LeastElasticity = 0.1

[<Literal>]
let private MostElasticity = 1.2

/// One asset's search.
type private Raise =
    {
        /// The logarithm of the factor on its cost.
        Size: float
        /// The last step, and the excess of turnover before it.
        Step: float
        Excess: float
        Elasticity: float
    }

let private next (last: Raise) (excess: float) : Raise =
    let secant = (last.Excess - excess) / last.Step

    let elasticity =
        if secant >= LeastElasticity && secant <= MostElasticity then secant else last.Elasticity

    let size = max 0.0 (last.Size + excess / elasticity)

    {
        Size = size
        Step = size - last.Size
        Excess = excess
        Elasticity = elasticity
    }

/// The needs and the factor on each cost. It is given the needs at the costs as they are, and how to find them at
/// others from earlier ones. None if it does not converge.
let solve
    (needsAt: float[] -> NeedMatching.Found -> NeedMatching.Found option)
    (first: NeedMatching.Found)
    : (NeedMatching.Found * float[]) option =
    let multiples (raises: Raise[]) = raises |> Array.map (fun own -> Math.Exp own.Size)

    let rec search (round: int) (raises: Raise[]) (found: NeedMatching.Found) =
        if found.Excesses |> Array.forall (fun excess -> abs excess < Accuracy) then
            Some(found, multiples raises)
        elif round = MostRounds then
            None
        else
            let moved = Array.map2 next raises found.Excesses
            needsAt (multiples moved) found |> Option.bind (search (round + 1) moved)

    let unraised = { Size = 0.0; Step = 0.0; Excess = 0.0; Elasticity = FirstElasticity }
    search 0 (Array.create first.Needs.Length unraised) first
