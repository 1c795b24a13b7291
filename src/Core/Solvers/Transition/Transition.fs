namespace AssetPricing

open System
open AssetPricing.Transitions

/// How trading moves from one long run to another, once changes of the tax or the cost are announced. Each list starts
/// with the first day after the news. A block trade on the eve of a change counts in the last day before it.
[<Sealed; StructuredFormatDisplay("{Summary}")>]
type Transition internal (before: LongRunSolution, after: LongRunSolution, turnover: Estimate[], revenue: Estimate[]) =
    /// The long run before the news.
    member _.Before: LongRunSolution = before

    /// The long run under the last cost and tax.
    member _.After: LongRunSolution = after

    /// The shares that the agents are expected to trade on each day.
    member _.Turnover: Estimate[] = Array.copy turnover

    /// What the tax is expected to bring in on each day, in currency.
    member _.Revenue: Estimate[] = Array.copy revenue

    member internal _.Summary: string =
        $"Transition over {turnover.Length} days: turnover from {show before.Turnover.Value} "
        + $"to {show after.Turnover.Value} shares a day, and {turnover[0]} on the first"

    /// The turnover at both ends, and on the first day.
    override this.ToString() : string = this.Summary

module internal TransitionSolver =
    [<Literal>]
    let MostDays = 2500

    /// The coarser lattice has so many nodes to a standard deviation of the imbalance, with needs that fade and with
    /// permanent ones, which take one row. The finer has twice as many, and four times the steps.
    [<Literal>]
    let private FadingNodes = 3.0

    [<Literal>]
    let private PermanentNodes = 8.0

    /// It resolves no standard deviation below this share of the widest, which bounds its work.
    [<Literal>]
    let private NarrowestShare = 0.4

    /// Its steps in a day. A market that needs more than the most settles within the hour.
    [<Literal>]
    let private FewestSteps = 2

    [<Literal>]
    let private MostSteps = 1024

    /// The extrapolation is taken to leave this share of the difference between the two lattices.
    [<Literal>]
    let private ErrorShare = 0.33

    /// What the two lattices may have in common, since neither waits for ever to settle.
    [<Literal>]
    let private LeastError = 1e-4

    /// The shares traded in each step on one lattice, as a rate. The long runs are known far more accurately than a
    /// lattice finds them, so each rate is corrected by the factor that the long run under its cost calls for.
    let private corrected (problem: Sweeps.Problem) (before: float) (after: float) (found: Sweeps.Found) : float[] =
        let ofOld = before / found.Before

        let ofNew =
            match found.After with
            | Some rate when after > 0.0 && rate > 0.0 -> after / rate
            | _ -> ofOld

        let lastChange = fst (Array.last problem.Costs)
        let daysPerStep = float problem.Days / float found.Rates.Length

        found.Rates
        |> Array.mapi (fun step rate -> rate * (if (float step + 0.5) * daysPerStep < lastChange then ofOld else ofNew))

    /// Each day's turnover and revenue.
    let private byDay (market: Market) (days: int) (rates: float[]) : (float * float)[] =
        let perDay = rates.Length / days
        let perShare = Array.sum market.Values.CostFactors * market.Economy.Price * market.Values.Paid.Traded

        let taxAt (step: int) =
            perShare * (market.PeriodAt((float step + 0.5) / float perDay)).Rates.Mean

        Array.indexed rates
        |> Array.chunkBySize perDay
        |> Array.map (fun steps ->
            Array.averageBy snd steps, steps |> Array.averageBy (fun (step, rate) -> rate * taxAt step))

    let private onLattices (checkpoint: Action) (days: int) (market: Market) (longRuns: SteadyState[]) =
        let old, factor = longRuns[0], CostFactors.mean market.Values.CostFactors
        let deviations = longRuns |> Array.map _.StateStd
        let widest, noise = Array.max deviations, abs old.Noise
        let reversion = if old.IsOnGrid then market.NeedReversion else 0.0
        let nodes = if reversion > 0.0 then FadingNodes else PermanentNodes
        let spacing = max (Array.min deviations) (NarrowestShare * widest) / nodes
        // A step's noise is then at most one node.
        let steps = int (Math.Clamp(ceil ((noise / spacing) ** 2.0), float FewestSteps, float MostSteps))

        let problem: Sweeps.Problem =
            {
                Penalty = old.Penalty
                OldCost = market.TaxedCost.Times factor
                Costs = market.Periods |> Array.map (fun period -> period.From, period.TaxedCost.Times factor)
                Days = days
                Relaxation = 2.0 * (widest / noise) ** 2.0
                Checkpoint = checkpoint
            }

        let motion = { Noise = noise; Reversion = reversion; Widest = widest }

        let onLattice (fineness: int) =
            let stepsPerDay = steps * fineness * fineness
            let ownSpacing = max spacing (noise / sqrt (float steps)) / float fineness

            Sweeps.solve problem (Lattice(motion, ownSpacing, 1.0 / float stepsPerDay)) stepsPerDay
            |> Option.map (corrected problem old.Turnover (Array.last longRuns).Turnover >> byDay market days)

        match Parallel.map onLattice [| 2; 1 |] with
        | [| Some fine; Some coarse |] when fine |> Array.forall (fst >> Double.IsFinite) -> Ok(fine, coarse)
        | _ ->
            fail
                ErrorKind.NotConverged
                "The transition did not converge: trade is too rare for the market to settle."
                "Lower the cost or the tax, or let the needs fade more slowly."

    /// It calls checkpoint after every step, which may throw to stop.
    let solve (checkpoint: Action) (days: int) (given: Market) : Result<Transition, ModelError> =
        let market = given.Over infinity

        result {
            do! within "number of days" 1.0 (float MostDays) (float days)
            do! market.Check()
            do! within "day of the last change" 0.0 (float MostDays) (Array.last market.Periods).From
            let! before = LongRun.solution market
            do! require (before.Turnover.Value > 0.0) "turnover before the news" before.Turnover.Value "above zero"
            let! later = market.Periods |> Array.map (market.During >> LongRun.solution) |> collect
            let longRuns = Array.append [| before |] later |> Array.map _.Steady
            let! fine, coarse = onLattices checkpoint days market longRuns
            let ofLongRuns = longRuns |> Array.map _.RelativeError |> Array.max

            let extrapolated (read: float * float -> float) : Estimate[] =
                (Array.map read fine, Array.map read coarse)
                ||> Array.map2 (fun better worse ->
                    let value = max 0.0 (better + (better - worse) / 3.0)
                    Estimate(value, Some(ErrorShare * abs (better - worse) + (ofLongRuns + LeastError) * value)))

            return Transition(before, Array.last later, extrapolated fst, extrapolated snd)
        }
