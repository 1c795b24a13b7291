namespace AssetPricing

open System.ComponentModel
open System.Numerics
open System.Runtime.CompilerServices

/// The constants of the Euler system, in the number type that an engine computes with.
[<Struct; NoEquality; NoComparison>]
type internal EulerConstants<'T> = { Step: 'T; RiskAversion: 'T; Heterogeneity: 'T; Aggregate: 'T; Shares: 'T }

/// ψ, Y and S − S̄.
[<Struct; NoEquality; NoComparison>]
type internal EulerState<'T> = { Position: 'T; MarginalCost: 'T; Price: 'T }

/// What one step takes besides the state: the market's σ̄, k and ξ, the controls Z and u, H(Y), and ΔW.
[<Struct; NoEquality; NoComparison>]
type internal EulerInput<'T> =
    {
        Volatility: 'T
        Hedge: 'T
        Total: 'T
        CostVolatility: 'T
        VolatilityAdjustment: 'T
        Rate: 'T
        Shock: 'T
    }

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

/// The paper's Euler system (Section 7.1), which the deep solver trains through. It steps S − S̄ where the paper
/// steps S. For a dividend linear in W the two are the same system. Where needs fade, the market is read at their
/// state z in place of W, and z moves by Need.advance.
[<RequireQualifiedAccess>]
[<EditorBrowsable(EditorBrowsableState.Never)>]
module Euler =
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let internal step<'T when 'T :> IAdditionOperators<'T, 'T, 'T> and 'T :> IMultiplyOperators<'T, 'T, 'T>>
        (constants: inref<EulerConstants<'T>>)
        (state: inref<EulerState<'T>>)
        (input: inref<EulerInput<'T>>)
        : EulerState<'T> =
        let inline move (value: 'T) (rate: 'T) (by: 'T) : 'T = 'T.op_Addition (value, 'T.op_Multiply (rate, by))
        let dt = constants.Step
        let u = input.VolatilityAdjustment
        let volatility = 'T.op_Addition (input.Volatility, u)
        let costDrift = Equations.pairCostDrift constants.RiskAversion volatility state.Position input.Hedge
        let premium = Equations.premium constants.Aggregate constants.Shares input.Volatility u input.Total
        let priceDrift = Equations.pairPriceDrift premium constants.Heterogeneity costDrift

        {
            Position = move state.Position input.Rate dt
            MarginalCost = move (move state.MarginalCost costDrift dt) input.CostVolatility input.Shock
            Price = move (move state.Price priceDrift dt) u input.Shock
        }

    /// The Euler system's exact solution at time zero, where the Riccati solution applies to two agents. A
    /// perfectly trained deep solver with this many steps returns it.
    let exact (steps: int) (model: Model) : Result<Snapshot, ModelError> =
        let dt = model.Horizon / float steps

        // A step takes z to decay·z + loading·ΔW. Both are 1 unless needs fade.
        let decay = Need.advance model.NeedReversion dt 0.0 1.0
        let loading = Need.advance model.NeedReversion dt 1.0 0.0
        let expected (next: Affine) : Affine = { next with PerNeed = decay * next.PerNeed }

        let adjustment (nextPrice: Affine) : float =
            if model.Endogenous then loading * nextPrice.PerNeed else 0.0

        // The first agent's Y and S − S̄ at a step, from those at the next. That agent trades Y/scale shares a day.
        let stepBack (setting: Setting) (scale: float) (step: int) (nextCost: Affine, nextPrice: Affine) =
            let unit = model.Economy.Shares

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

        result {
            let! setting = Setting.For(Coverage.ExactEuler, model)
            do! Trading.checkSteps steps
            let scale = model.Cost.QuadraticScale.Value * model.CostFactors[0]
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

            return Equilibrium.Describe(setting, 0.0, 0.0, setting.InitialDeviations, initial)
        }
