namespace AssetPricing

open System

/// Moves positions under a trading policy, given as the marginal costs at any positions.
module internal Trading =
    /// A million snapshots fill some hundred megabytes.
    [<Literal>]
    let private MaxSteps = 1e6

    /// A marginal cost within this share of the spread has reached it: a grid does not hit the edge exactly.
    [<Literal>]
    let SpreadSlack = 1e-6

    /// The midpoint rule is trusted while the rates change by at most this share over half a step.
    [<Literal>]
    let private SteadyChange = 0.2

    /// A change that moves less than this share of the positions needs no shorter step, however large it is in rates.
    [<Literal>]
    let private NegligibleMove = 1e-9

    /// Halving stops at 1e-12 of a step, since a rate with a corner may never look steady.
    [<Literal>]
    let private MostHalvings = 40

    /// The state is W, unless needs fade at some rate.
    let stateName (reversion: float) : string = if reversion > 0.0 then "z" else "W"

    let private outside (point: string) : Result<'T, ModelError> =
        invalid
            (point + " lies outside the region that was solved.")
            ("A grid covers more standard deviations with Market.withSolvedRegion or Individual.solveCovering. "
             + "Or solve again from positions nearer to it.")

    /// The value at a point, which is missing outside the region that was solved.
    let inside (reversion: float) (time: float) (state: float) (value: 'T option) : Result<'T, ModelError> =
        match value with
        | Some found -> Ok found
        | None -> outside ("The point at t = " + show time + ", " + stateName reversion + " = " + show state)

    /// H(Y), where a purely proportional cost trades as soon as Y reaches the spread.
    let rate (cost: Cost) (y: float) : float =
        if cost.IsProportional && abs y >= cost.Spread * (1.0 - SpreadSlack) then
            Math.CopySign(infinity, y)
        else
            cost.Rate y

    /// Follows the trading rates for a time by the midpoint rule, halving steps over which they change much.
    let rec flow (rates: float[] -> float[] option) (duration: float) (depth: int) (start: float[]) : float[] option =
        let moved (time: float) (speeds: float[]) = Array.map2 (fun x v -> x + time * v) start speeds

        let halves () =
            flow rates (0.5 * duration) (depth + 1) start
            |> Option.bind (flow rates (0.5 * duration) (depth + 1))

        match rates start with
        | None -> None
        | Some first ->
            let steady (middle: float[]) =
                let change = Array.map2 (fun a b -> abs (a - b)) first middle |> Array.sum
                let isSmall = change <= SteadyChange * Array.sumBy abs first
                isSmall || change * duration <= NegligibleMove * Array.sumBy abs start

            match rates (moved (0.5 * duration) first) with
            | Some middle when depth >= MostHalvings || steady middle -> Some(moved duration middle)
            | None when depth >= MostHalvings -> None
            | _ -> halves ()

    /// A purely proportional cost has no rate at a moment, so a path shows the mean over the step before.
    let withMeanRates (path: Snapshot[]) : Snapshot[] =
        let dt = (Array.last path).Time / float (path.Length - 1)

        path
        |> Array.mapi (fun k after ->
            let before = path[max 0 (k - 1)]
            let rates = Array.map2 (fun earlier later -> (later - earlier) / dt) before.Positions after.Positions
            { after with TradingRates = rates })

    let checkSteps (steps: int) : Result<unit, ModelError> = within "number of steps" 1.0 MaxSteps (float steps)

    /// How a solution moves along a path. Its functions give nothing outside the region that was solved.
    [<NoEquality; NoComparison>]
    type Rules<'State, 'Output> =
        {
            Horizon: float
            /// The state at time zero, after any bulk trade.
            Start: 'State
            /// What a path shows at time zero.
            Initial: 'Output option
            /// Whether trades take no time, so that none is left to do at the start of a step.
            TradesAtOnce: bool
            /// Lets the agents trade for some days, while all else stands still.
            Trade: float -> 'State -> 'State option
            /// Moves all but the positions over a step, given its length and the time at its end.
            Move: float -> float -> 'State -> 'State
            Describe: 'State -> 'Output option
        }

    /// A path at time zero and after each of some equal steps, by Strang splitting: half a step of trading, the
    /// step's noise, and the other half. It fails where it first leaves the region that was solved.
    let simulate (rules: Rules<'State, 'Output>) (steps: int) : Result<'Output[], ModelError> =
        let dt = rules.Horizon / float steps
        let timeAt (step: int) = if step = steps then rules.Horizon else dt * float step
        let secondHalf = rules.Trade(0.5 * dt)
        let firstHalf = if rules.TradesAtOnce then Some else secondHalf

        let advance (state: 'State option) (step: int) : 'State option =
            state |> Option.bind firstHalf |> Option.map (rules.Move dt (timeAt step)) |> Option.bind secondHalf

        let describe (step: int) (state: 'State option) : Result<'Output, ModelError> =
            let output = if step = 0 then rules.Initial else Option.bind rules.Describe state

            match output with
            | Some shown -> Ok shown
            | None -> outside ("The path at t = " + show (timeAt step))

        checkSteps steps
        |> Result.bind (fun () ->
            seq { 1..steps } |> Seq.scan advance (Some rules.Start) |> Seq.mapi describe |> collect)
