/// What taxes do to many stocks in their investors' equilibrium. Beside its units, four figures of a stock matter:
/// its cost, its expected return, its time unit, and its Sharpe ratio over that time. So a large panel is solved on a
/// lattice in those, and interpolated. A stock for which that would add much to the solver's error is solved on its
/// own.
[<RequireQualifiedAccess>]
module internal AssetPricing.PanelPrices

open MathNet.Numerics.Statistics

/// A node that serves fewer stocks than this costs more than it saves.
[<Literal>]
let private FewestServed = 6

/// The interpolation's estimate, which is a cautious one, may be so many times the solver's.
[<Literal>]
let private LargestErrorMultiple = 2.0

/// Below this Sharpe ratio over the time unit, the rises are all but linear in its square.
[<Literal>]
let private SmallSharpeRatio = 0.08

let private expectedReturn (holding: Holding) : float = holding.Figures.MeanReturn / holding.Figures.MeanPrice

let private coordinatesOf (pair: InvestorPair) (holding: Holding) : float list =
    let timeUnit = pair.TimeUnit holding
    let sharpeRatio = holding.Figures.MeanReturn / holding.Figures.Volatility * sqrt timeUnit
    [ holding.ShareCost; expectedReturn holding; timeUnit; sharpeRatio ]

/// A holding at the given coordinates, in units in which its price and its turnover are one.
let private holdingAt (pair: InvestorPair) (coordinates: float list) : Holding =
    let shareCost, daily, timeUnit, sharpeRatio =
        coordinates[0], coordinates[1], coordinates[2], coordinates[3]

    let volatility = daily * sqrt timeUnit / sharpeRatio

    let figures =
        {
            MeanPrice = 1.0
            MeanReturn = daily
            Volatility = volatility
            Shares = 1.0
            Turnover = 1.0
        }

    let oneShare = { Figures = figures; ShareCost = shareCost }
    // The time unit grows with the root of the number of shares.
    { oneShare with Figures.Shares = pown (timeUnit / pair.TimeUnit oneShare) 2 }

/// Each axis has a node at the panel's median, so that a figure which all stocks share needs no other. Beyond their
/// usual size, the rises are nearly linear in one over the time unit and in the square of the Sharpe ratio.
let private axesFor (points: float list[]) : Lattice.Axis list =
    let median (index: int) =
        ArrayStatistics.MedianInplace(points |> Array.map (List.item index))

    [
        { Origin = median 0; Factor = 1.6; Power = 0.0; Least = 0.0 }
        { Origin = median 1; Factor = 2.0; Power = 0.0; Least = 0.0 }
        { Origin = median 2; Factor = 4.0; Power = -1.0; Least = 0.0 }
        { Origin = median 3; Factor = 1.4; Power = 2.0; Least = SmallSharpeRatio }
    ]

/// Both rises are nearly proportional to this, so it is divided out. Its first factor is the cost of a share over the
/// price's usual move in the time unit.
let private usualSize (pair: InvestorPair) (holding: Holding) (rate: float) : float =
    let figures = holding.Figures

    let feedback =
        holding.ShareCost * figures.MeanPrice / (figures.Volatility * sqrt (pair.TimeUnit holding))

    feedback * rate / (holding.ShareCost + 0.5 * rate) * sqrt (1.0 + rate / holding.ShareCost)

/// The rise that each of some positive rates on each side causes in each holding, given the solver of any market.
let solve
    (horizon: Horizon)
    (solver: Market -> Result<Solution, ModelError>)
    (pair: InvestorPair)
    (asked: (Holding * float[])[])
    : Result<TaxRise, ModelError>[][] =
    let directly (holding: Holding) (rates: float[]) =
        let market = pair.MarketOf holding
        let untaxed = lazy (Result.bind solver market)

        let riseAt (rate: float) =
            result {
                let! taxed = market |> Result.bind (Market.withTax (Tax.onEachSide rate) >> solver)
                let! without = untaxed.Value
                return PriceEffect.riseOver horizon without taxed
            }

        Array.map riseAt rates

    let points = asked |> Array.map (fst >> coordinatesOf pair)
    let axes = axesFor points
    let shares = Array.map (Lattice.around axes) points

    let nodes =
        Array.zip shares asked
        |> Seq.collect (fun (own, (_, rates)) -> own |> Seq.map (fun share -> share.Node, rates))
        |> Seq.groupBy fst
        |> Seq.filter (snd >> Seq.length >> (<=) FewestServed)
        |> Seq.map (fun (node, served) -> node, served |> Seq.collect snd |> Seq.distinct |> Seq.toArray)
        |> Seq.toArray

    // A power of −1 divides the usual size out, and one of 1 puts it back.
    let scale (power: float) (holding: Holding) (rate: float) (rise: TaxRise) : TaxRise =
        let size = usualSize pair holding rate

        {
            CostOfCapital = rise.CostOfCapital.Times((size * expectedReturn holding) ** power)
            Volatility = rise.Volatility.Times(size ** power)
        }

    let solveNode (node: int list, rates: float[]) =
        let holding = holdingAt pair (List.map2 (fun (axis: Lattice.Axis) -> axis.Node) axes node)
        let solved = directly holding rates

        let scaled =
            [
                for rate, outcome in Array.zip rates solved do
                    for rise in Result.toArray outcome -> rate, scale -1.0 holding rate rise
            ]

        node, Map scaled

    let isWorthwhile = 2 * nodes.Length < asked.Length
    let lattice = readOnlyDict (if isWorthwhile then Parallel.map solveNode nodes else [||])

    let interpolated (own: Lattice.Share[]) (holding: Holding) (rate: float) : TaxRise option =
        let atNodes =
            own
            |> Array.choose (fun share ->
                match lattice.TryGetValue share.Node with
                | true, byRate -> Map.tryFind rate byRate
                | _ -> None)

        let ofPart (read: TaxRise -> Estimate) =
            let found, error = Lattice.interpolate own (Array.map read atNodes)

            if error <= LargestErrorMultiple * found.Error.Value then
                Some(Estimate(found.Value, Some(found.Error.Value + error)))
            else
                None

        if atNodes.Length = own.Length then
            (ofPart _.CostOfCapital, ofPart _.Volatility)
            ||> Option.map2 (fun ofCapital ofVolatility ->
                scale 1.0 holding rate { CostOfCapital = ofCapital; Volatility = ofVolatility })
        else
            None

    Array.zip shares asked
    |> Parallel.map (fun (own, (holding, rates)) ->
        match Array.choose (interpolated own holding) rates with
        | found when found.Length = rates.Length -> Array.map Ok found
        | _ -> directly holding rates)
