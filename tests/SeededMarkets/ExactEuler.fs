/// The reference for the deep solver, which trains through the same Euler system.
module AssetPricing.SeededMarkets.ExactEuler

open AssetPricing

/// A function of ψ and z that is affine in both.
[<Struct>]
type private Affine =
    {
        PerShare: float
        PerNeed: float
        Constant: float
    }

    static member Zero: Affine = { PerShare = 0.0; PerNeed = 0.0; Constant = 0.0 }

    member this.Plus(factor: float, other: Affine) : Affine =
        {
            PerShare = this.PerShare + factor * other.PerShare
            PerNeed = this.PerNeed + factor * other.PerNeed
            Constant = this.Constant + factor * other.Constant
        }

/// The Euler system's exact solution at time zero, where the Riccati solution applies to two agents. A
/// perfectly trained deep solver with this many steps returns it.
let solve (steps: int) (market: Market) : Result<Snapshot, ModelError> =
    let coverage =
        Coverage("exact Euler solution", [ Feature.CostFactors; Feature.FadingNeeds; Feature.StatedDividend ])

    let dt = market.Days / float steps

    // A step takes z to decay·z + loading·ΔW. Both are 1 unless needs fade.
    let decay = Need.advance market.NeedReversion dt 0.0 1.0
    let loading = Need.advance market.NeedReversion dt 1.0 0.0
    let expected (next: Affine) : Affine = { next with PerNeed = decay * next.PerNeed }

    let adjustment (nextPrice: Affine) : float =
        if market.Values.Endogenous then loading * nextPrice.PerNeed else 0.0

    // The first agent's Y and S − S̄ at a step, from those at the next. That agent trades Y/scale shares a day.
    let stepBack (setting: Setting) (scale: float) (step: int) (nextCost: Affine, nextPrice: Affine) =
        let unit = market.Economy.Shares

        let affine (read: Equations.Drifts -> float) =
            let at (psi: float) (z: float) =
                read (setting.Drifts(dt * float step, z, [| psi; -psi |], adjustment nextPrice))

            {
                PerShare = (at unit 0.0 - at 0.0 0.0) / unit
                PerNeed = at 0.0 1.0 - at 0.0 0.0
                Constant = at 0.0 0.0
            }

        let untraded = (expected nextCost).Plus(-dt, affine (fun at -> at.Costs[0]))
        let cost = Affine.Zero.Plus(1.0 / (1.0 - nextCost.PerShare * dt / scale), untraded)
        cost, (expected nextPrice).Plus(nextPrice.PerShare * dt / scale, cost).Plus(-dt, affine _.Price)

    Trading.checkSteps steps
    |> Result.bind (fun () -> Setting.For(coverage, market))
    |> Result.map (fun setting ->
        let scale = market.TaxedCost.QuadraticScale.Value * market.Values.CostFactors[0]
        let second = Array.foldBack (stepBack setting scale) [| 1 .. steps - 1 |] (Affine.Zero, Affine.Zero)
        let cost, price = stepBack setting scale 0 second

        let atStart (value: Affine) =
            value.PerShare * setting.InitialDeviations[0] + value.Constant

        let initial =
            {
                MarginalCosts = [| atStart cost; setting.Balancing [| atStart cost |] |]
                PriceAdjustment = atStart price
                VolatilityAdjustment = adjustment (snd second)
            }

        PolicySolution.describe setting 0.0 0.0 0.0 setting.InitialDeviations initial)
