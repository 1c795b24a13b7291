namespace AssetPricing

open System

/// One rate on a tax's curve.
[<RequireQualifiedAccess>]
type TaxPoint =
    {
        /// The fraction of the price that each side pays.
        Rate: float
        /// Shares traded a day.
        Turnover: float
        /// In currency a day.
        Revenue: float
        /// The revenue less the true loss that the tax adds, in currency a day.
        NetWelfare: float
    }

/// What a tax brings in, and what it does to welfare, over a range of rates.
[<Sealed>]
type TaxCurve internal (points: TaxPoint[], mostRevenue: TaxPoint option, bestWelfare: TaxPoint option) =
    /// Evenly spaced rates from zero to well beyond both peaks. They are interpolated, and good to about 1e-3.
    member _.Points: TaxPoint[] = points

    /// The rate that brings in most. None if revenue still rises at a rate of 100%, as it does for permanent needs.
    member _.MostRevenue: TaxPoint option = mostRevenue

    /// The rate that is best for welfare. None if every tax does harm, or if welfare rises until trade all but ends.
    member _.BestWelfare: TaxPoint option = bestWelfare

    /// The same with all money multiplied by a factor.
    member internal _.Times(factor: float) : TaxCurve =
        let scale (point: TaxPoint) =
            { point with
                Revenue = factor * point.Revenue
                NetWelfare = factor * point.NetWelfare
            }

        TaxCurve(Array.map scale points, Option.map scale mostRevenue, Option.map scale bestWelfare)

    /// Where each peak is.
    override _.ToString() : string =
        let peak (found: TaxPoint option) =
            found
            |> Option.map (fun point -> "peaks at a rate of " + show point.Rate)
            |> Option.defaultValue "has no peak"

        "Tax curve: revenue " + peak mostRevenue + "; net welfare " + peak bestWelfare

/// Traces a tax's curve. The market is solved at rates that each raise the cost of a share by the same factor, and is
/// interpolated between them.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal TaxCurve =
    /// The logarithm of that factor.
    [<Literal>]
    let private Stride = 0.25

    /// The stride is halved while the first one lowers the logarithm of the turnover by more than this.
    [<Literal>]
    let private SteepestFall = 0.3

    /// A polynomial through so many solved rates stands for the curve between the middle two.
    [<Literal>]
    let private Neighbours = 6

    /// Trade has all but ended at this share of the untaxed turnover.
    [<Literal>]
    let private EndedShare = 0.01

    /// The curve shows so many times the rate of its later peak.
    [<Literal>]
    let private BeyondPeak = 2.0

    /// Without a peak, it shows so many times the cost of a share.
    [<Literal>]
    let private UsualReach = 4.0

    [<Literal>]
    let private ShownRates = 41

    /// The solved rates, at which the cost of a share is that without tax times e to the place.
    [<Sealed>]
    type private Trace(costShare: float, paidPerRate: float, solved: TaxPoint[]) =
        let placeOf (rate: float) = log (1.0 + rate / costShare)
        let rateAt (place: float) = costShare * (exp place - 1.0)
        let places = solved |> Array.map (fun point -> placeOf point.Rate)

        let weighted (weights: Lagrange.Weights -> float[]) (read: TaxPoint -> float) (place: float) : float =
            let near = Lagrange.near places Neighbours place
            weights near |> Array.mapi (fun k weight -> weight * read solved[near.First + k]) |> Array.sum

        let logTurnover (point: TaxPoint) = log point.Turnover

        member _.At(rate: float) : TaxPoint =
            let turnover = exp (weighted _.Value logTurnover (placeOf rate))

            {
                Rate = rate
                Turnover = turnover
                Revenue = rate * paidPerRate * turnover
                NetWelfare = weighted _.Value _.NetWelfare (placeOf rate)
            }

        /// The first rate at which a slope turns from rising to falling.
        member private this.Peak(slope: float -> float) : TaxPoint option =
            Array.pairwise places
            |> Array.tryFind (fun (low, high) -> slope low > 0.0 && slope high <= 0.0)
            |> Option.bind (fun (low, high) -> Roots.between slope low high)
            |> Option.map (fun place -> this.At(rateAt place))

        member this.MostRevenue: TaxPoint option =
            this.Peak(fun place -> 1.0 + (1.0 - exp -place) * weighted _.Slope logTurnover place)

        member this.BestWelfare: TaxPoint option =
            this.Peak(weighted _.Slope _.NetWelfare) |> Option.filter (fun point -> point.NetWelfare > 0.0)

    let private pointAt (market: Market) (rate: float) : Result<TaxPoint, ModelError> =
        let taxed = market.WithTax(Tax.onEachSide rate)

        result {
            let! steady = LongRun.steadyState taxed
            let! welfare = TaxWelfare.net false taxed

            return
                {
                    TaxPoint.Rate = rate
                    TaxPoint.Turnover = steady.Turnover
                    TaxPoint.Revenue = taxed.TaxOnShare * steady.Turnover
                    TaxPoint.NetWelfare = welfare
                }
        }

    let private trace (atLeast: float) (untaxed: Market) (steady: SteadyState) (origin: TaxPoint) =
        let price, speculativeShare = untaxed.Economy.Price, untaxed.SpeculativeShare
        let costShare = LongRun.costOfShare untaxed steady / price

        let solveAt (place: float) = pointAt untaxed (min 1.0 (costShare * (exp place - 1.0)))

        let fades = untaxed.NeedReversion > 0.0

        let peaksOf (solved: TaxPoint[]) =
            let curve = Trace(costShare, Array.sum untaxed.CostFactors * price, solved)
            curve, curve.MostRevenue, (if speculativeShare > 0.0 then curve.BestWelfare else None)

        let reach (peaks: TaxPoint option list) =
            match List.choose id peaks with
            | [] -> max atLeast (UsualReach * costShare)
            | found -> max atLeast (BeyondPeak * (found |> List.map _.Rate |> List.max))

        let rec extend (stride: float) (solved: TaxPoint[]) : Result<TaxCurve, ModelError> =
            let last = Array.last solved
            let curve, revenue, welfare = peaksOf solved
            let hasPeaked = (revenue.IsSome || not fades) && (welfare.IsSome || speculativeShare = 0.0)
            let isFarEnough = hasPeaked && solved.Length >= Neighbours && last.Rate >= reach [ revenue; welfare ]

            let finish () =
                let rates = Interpolation.spaced 0.0 (min last.Rate (reach [ revenue; welfare ])) ShownRates
                Ok(TaxCurve(Array.map curve.At rates, revenue, welfare))

            if isFarEnough || last.Rate >= 1.0 || last.Turnover < EndedShare * origin.Turnover then
                finish ()
            else
                match solveAt (stride * float solved.Length) with
                | Ok next when next.Turnover > 0.0 -> extend stride (Array.append solved [| next |])
                | Ok _ -> finish ()
                | Error _ when hasPeaked && solved.Length >= Neighbours -> finish ()
                | Error error -> Error error

        let rec start (stride: float) =
            solveAt stride
            |> Result.bind (fun first ->
                if first.Turnover >= exp -SteepestFall * origin.Turnover then
                    extend stride [| origin; first |]
                else
                    start (0.5 * stride))

        start Stride

    /// The curve of an untaxed market. It reaches at least the given rate, unless trade has all but ended before.
    let solve (atLeast: float) (untaxed: Market) : Result<TaxCurve, ModelError> =
        result {
            do! within "tax rate" 0.0 1.0 atLeast
            let! steady = LongRun.steadyState untaxed
            let! origin = pointAt untaxed 0.0

            if origin.Turnover > 0.0 then
                return! trace atLeast untaxed steady origin
            else
                return!
                    fail
                        ErrorKind.NotApplicable
                        "Nobody trades in this market, so a tax has no curve."
                        "Give the agents a reason to trade."
        }
