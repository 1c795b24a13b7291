namespace AssetPricing

open System

/// What a tax leaves of a market, in units in which the cost of a share and the observed turnover are both one.
[<Struct; NoEquality; NoComparison>]
type internal Response =
    {
        Turnover: float
        /// What mistaken beliefs add to the welfare loss.
        Harm: float
    }

/// The order of an interpolation. The difference between the two shows its error.
type internal Order =
    | Usual
    | Lower

/// One market's long run at any tax. It is solved at taxes that each raise the cost of a share by the same factor, as
/// far as they are asked for, and is interpolated between them. A place is the logarithm of that cost. Solving
/// takes the turnover at the tax before, and the tax.
[<Sealed>]
type internal VolumeCurve(solve: float -> float -> Result<Response, ModelError>, stride: float) =
    /// A polynomial through so many solved taxes stands for the curve between the middle two.
    [<Literal>]
    let Neighbours = 6

    /// A tax is at most this place: a million times the cost of a share.
    [<Literal>]
    let FurthestPlace = 14.0

    /// Below this turnover the solver's own error is a good part of it, and the curve is continued in a straight line.
    [<Literal>]
    let Ended = 1e-4

    /// It is also continued where the solver fails below this one.
    [<Literal>]
    let NearlyEnded = 2e-3

    let places = Array.init (int (FurthestPlace / stride) + Neighbours) (fun node -> stride * float node)

    /// The solved nodes up to each one, and the failure that kept it from going further.
    let traces: Lazy<SolvedNodes>[] = Array.zeroCreate places.Length

    let extend (node: int) (before: SolvedNodes) : SolvedNodes =
        let turnover = before.LogTurnovers |> Array.tryLast |> Option.fold (fun _ last -> exp last) 1.0

        if before.Places.Length < node || turnover < Ended then
            before
        else
            match solve turnover (exp places[node] - 1.0) with
            | Ok found when found.Turnover > 0.0 ->
                {
                    Places = places[..node]
                    LogTurnovers = Array.append before.LogTurnovers [| log found.Turnover |]
                    Harms = Array.append before.Harms [| found.Harm |]
                    Failure = None
                }
            | Error error when turnover > NearlyEnded -> { before with Failure = Some error }
            | _ -> before

    do
        for node in 0 .. places.Length - 1 do
            traces[node] <- lazy (extend node (if node = 0 then SolvedNodes.None else traces[node - 1].Value))

    member _.At(order: Order, place: float) : Result<Response, ModelError> =
        let wanted = Math.Clamp(int (place / stride) + Neighbours / 2, Neighbours - 1, places.Length - 1)
        let solved = traces[wanted].Value
        let last = solved.Places.Length - 1

        if last > 0 && place <= solved.Places[last] then
            let near = Lagrange.near solved.Places (if order.IsUsual then Neighbours else Neighbours - 1) place

            Ok
                {
                    Turnover = exp (near.Apply(near.Value, ReadOnlySpan solved.LogTurnovers))
                    Harm = near.Apply(near.Value, ReadOnlySpan solved.Harms)
                }
        else
            match solved.Failure with
            | Some error -> Error error
            | None ->
                let slope = (solved.LogTurnovers[last] - solved.LogTurnovers[max 0 (last - 1)]) / stride
                let continued = exp (solved.LogTurnovers[last] + slope * (place - solved.Places[last]))
                // The true curve bends downward, so it lies between this and zero.
                Ok
                    {
                        Turnover = (if order.IsUsual then continued else 0.0)
                        Harm = solved.Harms[last]
                    }

and [<NoEquality; NoComparison>] internal SolvedNodes =
    {
        Places: float[]
        LogTurnovers: float[]
        Harms: float[]
        Failure: ModelError option
    }

    static member None: SolvedNodes = { Places = [||]; LogTurnovers = [||]; Harms = [||]; Failure = None }
