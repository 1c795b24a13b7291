namespace AssetPricing

open System

/// Where a stock's cost comes from. An estimated one is half a spread plus the invariance formula's price impact.
type CostSource =
    /// The whole cost was given.
    | Stated = 0
    /// The spread is the median quoted one.
    | Quotes = 1
    /// The spread is estimated from open, high, low and close prices.
    | Edge = 2
    /// The spread is the invariance formula's too.
    | Invariance = 3

/// Estimates what one side pays to trade a share, in ways that a few bad rows cannot move. Spreads and costs are
/// fractions of the price.
[<RequireQualifiedAccess>]
module internal StockCost =
    /// No return counts for more than so many standard deviations.
    [<Literal>]
    let private LargestReturn = 5.0

    /// On daily bars EDGE is noise for a liquid stock, and passes two standard errors for many. So it counts only from
    /// this many on.
    [<Literal>]
    let private EdgeErrors = 5.0

    /// EDGE reads faulty opens as a spread, so Abdi and Ranaldo's estimate must also pass this many standard errors.
    [<Literal>]
    let private AbdiRanaldoErrors = 3.0

    /// Bars that show so many times the invariance formula's spread are faulty.
    [<Literal>]
    let private LargestSpreadMultiple = 20.0

    /// The benchmark stock of Kyle and Obizhaeva's invariance formula (Econometrica 84, 2016) has this volatility a
    /// day.
    [<Literal>]
    let private BenchmarkVolatility = 0.02

    /// It trades so many dollars a day.
    [<Literal>]
    let private BenchmarkDollars = 4e7

    /// The price impact there of an order for 1% of the day's volume.
    [<Literal>]
    let private BenchmarkImpact = 12.08e-4

    /// Half its spread.
    [<Literal>]
    let private BenchmarkHalfSpread = 2.08e-4

    /// The winsorised volatility of some log returns: the largest root of v² = mean(min(r², 25v²)). It is zero if
    /// nearly all are, and NaN if there are none.
    let volatility (returns: float[]) : float =
        let squares = returns |> Array.map (fun value -> value * value)
        let cap = LargestReturn * LargestReturn

        // Given which returns are capped, the equation is linear in v². Each round can only cap more of them.
        let rec improve (variance: float) (capped: int) =
            let kept = squares |> Array.filter (fun square -> square <= cap * variance)
            let nowCapped = squares.Length - kept.Length

            if nowCapped > capped then
                improve (Array.sum kept / (float squares.Length - cap * float nowCapped)) nowCapped
            else
                sqrt variance

        if Array.isEmpty squares then nan else improve (Array.average squares) 0

    /// The smaller of the two estimators' spreads, if both can be told from noise.
    let spreadOfBars (bars: Edge.Bar[]) : float option =
        let beyond (errors: float) =
            Option.filter (fun (squared: Edge.SquaredSpread) -> squared.Value > errors * squared.StandardError)

        AbdiRanaldo.estimate bars
        |> beyond AbdiRanaldoErrors
        |> Option.bind (fun ofCloses ->
            Edge.estimate bars
            |> beyond EdgeErrors
            |> Option.map (fun edge -> sqrt (min edge.Value ofCloses.Value)))

    /// The cost at a volatility and the dollars traded, both for one of 250 days a year, and any measured spread.
    let estimate (volatility: float) (dollars: float) (spread: (float * CostSource) option) : float * CostSource =
        let risk = volatility / BenchmarkVolatility
        let illiquidity = risk / Math.Cbrt(risk * dollars / BenchmarkDollars)
        let byFormula = BenchmarkHalfSpread * illiquidity

        let halfSpread, source =
            match spread with
            | Some(whole, source) when source = CostSource.Quotes || 0.5 * whole < LargestSpreadMultiple * byFormula ->
                0.5 * whole, source
            | _ -> byFormula, CostSource.Invariance

        halfSpread + BenchmarkImpact * illiquidity, source
