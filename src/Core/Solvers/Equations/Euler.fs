namespace AssetPricing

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

/// The paper's Euler system (Section 7.1), which the deep solver trains through. It steps S − S̄ where the paper
/// steps S. For a dividend linear in W the two are the same system. Where needs fade, the market is read at their
/// state z in place of W, and z moves by Need.advance.
[<RequireQualifiedAccess>]
module internal Euler =
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let step<'T when 'T :> IAdditionOperators<'T, 'T, 'T> and 'T :> IMultiplyOperators<'T, 'T, 'T>>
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
