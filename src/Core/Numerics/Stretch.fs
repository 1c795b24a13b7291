namespace AssetPricing

open System

/// A span of days within which nothing jumps. A solver starts its steps afresh in each.
[<NoEquality; NoComparison>]
type internal Stretch =
    {
        /// From its first moment to its last. Between two knots the market's functions have no feature of their own.
        Knots: float[]
    }

    /// A function is read this many days away from a jump, so that it shows the side that is meant.
    static member Margin: float = 1e-8

    member this.Start: float = this.Knots[0]
    member this.Finish: float = Array.last this.Knots
    member this.Days: float = this.Finish - this.Start

    /// The nearest time that is clear of both ends.
    member this.Inside(time: float) : float =
        let margin = min Stretch.Margin (0.25 * this.Days)
        Math.Clamp(time, this.Start + margin, this.Finish - margin)

    /// The days over which the market changes around a time. They shorten gradually towards a short event, so a step
    /// of at most half of them cannot pass over it.
    member this.TimeScale(time: float) : float =
        let mutable scale = infinity

        for piece in 1 .. this.Knots.Length - 1 do
            let early, late = this.Knots[piece - 1], this.Knots[piece]
            scale <- min scale (late - early + max 0.0 (max (early - time) (time - late)))

        scale

    /// Rising times, with more between them until no step is longer than a share of the time scale.
    member this.Subdivide(share: float, times: float[]) : float[] =
        let rec split (early: float, late: float) : float list =
            let middle = 0.5 * (early + late)

            if this.Knots.Length > 2 && late - early > share * this.TimeScale middle then
                split (early, middle) @ split (middle, late)
            else
                [ late ]

        [| times[0]; yield! times |> Seq.pairwise |> Seq.collect split |]

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Stretch =
    let whole (days: float) : Stretch[] = [| { Knots = [| 0.0; days |] } |]

    /// The stretches, each cut at any of some days that lie within it.
    let cutAt (days: float seq) (stretches: Stretch[]) : Stretch[] =
        let cut (stretch: Stretch) =
            let between (early: float) (late: float) (time: float) =
                time > early + Stretch.Margin && time < late - Stretch.Margin

            let cuts = days |> Seq.filter (between stretch.Start stretch.Finish) |> Seq.sort |> Seq.distinct

            [| stretch.Start; yield! cuts; stretch.Finish |]
            |> Array.pairwise
            |> Array.map (fun (early, late) ->
                {
                    Knots = [| early; yield! Array.filter (between early late) stretch.Knots; late |]
                })

        Array.collect cut stretches

    /// The spans between all their knots.
    let pieces (stretches: Stretch[]) : (float * float)[] = stretches |> Array.collect (_.Knots >> Array.pairwise)

    /// The place of the stretch that holds from a time on.
    let indexAt (stretches: Stretch[]) (time: float) : int =
        stretches |> Array.tryFindIndexBack (fun stretch -> stretch.Start <= time) |> Option.defaultValue 0
