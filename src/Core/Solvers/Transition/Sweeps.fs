/// The transition on one lattice: the policy backward from the new long run, and the law forward from the old one.
module internal AssetPricing.Transitions.Sweeps

open System
open AssetPricing

/// What is solved. Costs are the mean of the two agents'.
[<NoEquality; NoComparison>]
type Problem =
    {
        /// γσ².
        Penalty: float
        /// Before the news.
        OldCost: Cost
        /// Each cost from the news on, with its first day.
        Costs: (float * Cost)[]
        Days: int
        /// About the longest time that the market takes to settle under any of the costs, in days.
        Relaxation: float
        Checkpoint: Action
    }

/// The shares traded a day, on one lattice.
[<NoEquality; NoComparison>]
type Found =
    {
        /// In each step, as a rate.
        Rates: float[]
        Before: float
        /// None if the law was too slow to settle.
        After: float option
    }

/// A policy or a law has settled once it changes by less than this share in a relaxation time.
[<Literal>]
let private Settled = 1e-4

/// A lattice of one row is cheap enough to wait for longer.
[<Literal>]
let private SettledOnOneRow = 1e-6

/// A long run is looked for over at most so many relaxation times.
[<Literal>]
let private MostRelaxations = 200.0

/// The relative change from some values to others.
let private change (earlier: float[]) (later: float[]) : float =
    let mutable changed = 0.0
    let mutable size = Tiny

    for place in 0 .. later.Length - 1 do
        changed <- changed + abs (later[place] - earlier[place])
        size <- size + abs later[place]

    changed / size

/// Y before a step's trades, and where each point trades to.
[<NoEquality; NoComparison>]
type private Policy = { Marginals: float[]; Places: float[]; IsLasting: bool }

/// The masses after a step's trades, and the shares that those trade a day.
[<NoEquality; NoComparison>]
type private Law = { Masses: float[]; Rate: float; HasSettled: bool }

/// None if the old long run does not settle.
let solve (problem: Problem) (lattice: Lattice) (stepsPerDay: int) : Found option =
    let relaxationSteps = max 1.0 (problem.Relaxation * float stepsPerDay)
    let settled = if lattice.Rows = 1 then SettledOnOneRow else Settled
    let isSettled (earlier: float[]) (later: float[]) = change earlier later * relaxationSteps < settled

    // Holding X for a step costs γσ²X·Δt at the margin, half of it before the noise and half after.
    let halfLoss = -0.5 * problem.Penalty * lattice.StepDays

    let stepBack (trades: Trades) (later: Policy) : Policy =
        problem.Checkpoint.Invoke()
        let held = Array.copy later.Marginals
        addMultiple held halfLoss lattice.Imbalances
        let after = lattice.Expected held
        addMultiple after halfLoss lattice.Imbalances
        let marginals, places = trades.Solve after

        {
            Marginals = marginals
            Places = places
            IsLasting = isSettled later.Marginals marginals
        }

    let stepOn (places: float[]) (earlier: Law) : Law =
        problem.Checkpoint.Invoke()
        let masses, traded = Trades.Make(lattice, places, lattice.Diffused earlier.Masses)

        {
            Masses = masses
            Rate = traded * float stepsPerDay
            HasSettled = isSettled earlier.Masses masses
        }

    let settle (step: 'T -> 'T) (hasSettled: 'T -> bool) (start: 'T) : 'T option =
        let rec repeat (stepsLeft: float) (state: 'T) =
            if hasSettled state then Some state
            elif stepsLeft < 0.0 then None
            else repeat (stepsLeft - 1.0) (step state)

        repeat (MostRelaxations * relaxationSteps) (step start)

    let lastingPolicy (cost: Cost) (start: Policy) : Policy option =
        settle (stepBack (Trades(lattice, cost))) _.IsLasting start

    let lastingLaw (policy: Policy) (start: Law) : Law option = settle (stepOn policy.Places) _.HasSettled start

    /// The policy of each step before the last change, and of the one after it.
    let policies (lasting: Policy) : Policy[] =
        let firstSteps = problem.Costs |> Array.map (fun (day, _) -> int (round (day * float stepsPerDay)))
        let found = Array.create (Array.last firstSteps + 1) lasting

        for period in problem.Costs.Length - 2 .. -1 .. 0 do
            let trades = Trades(lattice, snd problem.Costs[period])
            let lastStep = firstSteps[period + 1] - 1

            for step in lastStep .. -1 .. firstSteps[period] do
                let later = found[step + 1]
                found[step] <- if later.IsLasting && step < lastStep then later else stepBack trades later

        found

    let follow (byStep: Policy[]) (start: Law) : float[] * Law =
        let policyAt (step: int) = byStep[min step (byStep.Length - 1)]

        Array.init (problem.Days * stepsPerDay) id
        |> Array.mapFold
            (fun (law: Law) step ->
                let isAsBefore = step > 0 && obj.ReferenceEquals(policyAt step, policyAt (step - 1))
                let next = if isAsBefore && law.HasSettled then law else stepOn (policyAt step).Places law
                next.Rate, next)
            start

    let zeros = Array.zeroCreate lattice.Size

    lastingPolicy problem.OldCost { Marginals = zeros; Places = zeros; IsLasting = false }
    |> Option.bind (fun old ->
        let oldLaw = lastingLaw old { Masses = lattice.Balanced(); Rate = 0.0; HasSettled = false }

        (oldLaw, lastingPolicy (snd (Array.last problem.Costs)) old)
        ||> Option.map2 (fun before lasting ->
            let rates, last = follow (policies lasting) before

            {
                Rates = rates
                Before = before.Rate
                After = lastingLaw lasting last |> Option.map _.Rate
            }))
