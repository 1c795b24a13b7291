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

/// Of the rates that are solved where many are asked for, each is so many times the next.
[<Literal>]
let private RateFactor = 2.5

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
        { Origin = median 0; Factor = 1.6; Power = 0.0; First = 0.0 }
        { Origin = median 1; Factor = 2.0; Power = 0.0; First = 0.0 }
        { Origin = median 2; Factor = 4.0; Power = -1.0; First = 0.0 }
        { Origin = median 3; Factor = 1.4; Power = 2.0; First = SmallSharpeRatio }
    ]

/// Both rises are nearly proportional to this, so it is divided out. Its first factor is the cost of a share over the
/// price's usual move in the time unit.
let private usualSize (pair: InvestorPair) (holding: Holding) (rate: float) : float =
    let figures = holding.Figures

    let feedback =
        holding.ShareCost * figures.MeanPrice / (figures.Volatility * sqrt (pair.TimeUnit holding))

    feedback * rate / (holding.ShareCost + 0.5 * rate) * sqrt (1.0 + rate / holding.ShareCost)

/// A power of −1 divides the usual size out of a rise, and one of 1 puts it back.
let private scale (pair: InvestorPair) (power: float) (holding: Holding) (rate: float) (rise: TaxRise) : TaxRise =
    let size = usualSize pair holding rate

    {
        CostOfCapital = rise.CostOfCapital.Times((size * expectedReturn holding) ** power)
        Volatility = rise.Volatility.Times(size ** power)
    }

/// The rise at a point from those at its nodes. None if a node has none, or if that would add much to their error.
let private interpolate (shares: Lattice.Share[]) (atNode: int list -> TaxRise option) : TaxRise option =
    let atNodes = shares |> Array.choose (fun share -> atNode share.Node)

    if atNodes.Length < shares.Length then
        None
    else
        let capital, ofCapital = Lattice.interpolate shares (atNodes |> Array.map _.CostOfCapital)
        let volatility, ofVolatility = Lattice.interpolate shares (atNodes |> Array.map _.Volatility)
        let relative (found: Estimate) (error: float) = error / (abs found.Value + Tiny)
        let widened (found: Estimate) (error: float) = Estimate(found.Value, Some(found.Error.Value + error))

        // The solver's tolerance is for the larger of the two relative errors.
        let ofSolver = max (relative capital capital.Error.Value) (relative volatility volatility.Error.Value)

        if
            max (relative capital ofCapital) (relative volatility ofVolatility)
            <= LargestErrorMultiple * ofSolver
        then
            Some
                {
                    CostOfCapital = widened capital ofCapital
                    Volatility = widened volatility ofVolatility
                }
        else
            None

/// One holding's rise at each rate, less its usual size. Many rates are interpolated between a few.
let private atRates
    (horizon: Horizon)
    (solver: Market -> Result<Solution, ModelError>)
    (pair: InvestorPair)
    (holding: Holding)
    (rates: float[])
    : Result<TaxRise, ModelError>[] =
    let market = pair.MarketOf holding
    let untaxed = lazy (Result.bind solver market)

    let solveAt (rate: float) =
        result {
            let! without = untaxed.Value
            let! taxed = market |> Result.bind (Market.withTax (Tax.onEachSide rate) >> solver)
            return PriceEffect.riseOver horizon without taxed |> scale pair -1.0 holding rate
        }

    // The nodes fall from the highest rate, and none lies above it.
    let highest = Array.max rates
    let axis: Lattice.Axis = { Origin = highest; Factor = 1.0 / RateFactor; Power = 0.0; First = highest }
    let shares = rates |> Array.map (fun rate -> Lattice.around [ axis ] [ rate ])
    let nodes = shares |> Seq.concat |> Seq.map _.Node |> Seq.distinct |> Seq.toList

    if nodes.Length < rates.Length then
        let solved = Map [ for node in nodes -> node, Result.toOption (solveAt (axis.Node node.Head)) ]

        Array.map2
            (fun rate own ->
                interpolate own (fun node -> solved[node])
                |> Option.map Ok
                |> Option.defaultWith (fun () -> solveAt rate))
            rates
            shares
    else
        Array.map solveAt rates

/// The rise that each of some positive rates on each side causes in each holding, given the solver of any market, and
/// one that may give up on a hard market.
let solve
    (horizon: Horizon)
    (solver: Market -> Result<Solution, ModelError>, hastySolver: Market -> Result<Solution, ModelError>)
    (pair: InvestorPair)
    (asked: (Holding * float[])[])
    : Result<TaxRise, ModelError>[][] =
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

    // The corners of the lattice can lie where there is no equilibrium, which takes long to be sure of.
    let solveNode (node: int list, rates: float[]) =
        let holding = holdingAt pair (List.map2 (fun (axis: Lattice.Axis) -> axis.Node) axes node)
        let solved = atRates horizon hastySolver pair holding rates
        node, readOnlyDict (Array.zip rates (Array.map Result.toOption solved))

    let isWorthwhile = 2 * nodes.Length < asked.Length
    let lattice = readOnlyDict (if isWorthwhile then Parallel.map solveNode nodes else [||])

    let interpolated (own: Lattice.Share[]) (rate: float) : TaxRise option =
        interpolate own (fun node ->
            match lattice.TryGetValue node with
            | true, byRate -> byRate[rate]
            | _ -> None)

    Array.zip shares asked
    |> Parallel.map (fun (own, (holding, rates)) ->
        let rises =
            match Array.choose (interpolated own) rates with
            | found when found.Length = rates.Length -> Array.map Ok found
            | _ -> atRates horizon solver pair holding rates

        Array.map2 (fun rate -> Result.map (scale pair 1.0 holding rate)) rates rises)
