namespace AssetPricing

open System

/// A random state of the market besides W. It follows df = Drift(t, f) dt + Volatility(t, f) dB, where B has the given
/// correlation with W, and the rest of its noise is its own. All its functions must be pure.
[<NoEquality; NoComparison>]
type Factor =
    {
        /// Names it in results.
        Name: string
        /// f at the start.
        Initial: float
        /// Of the time and f, per day.
        Drift: float -> float -> float
        /// Of the time and f, per √day.
        Volatility: float -> float -> float
        /// Of B with W, from −1 to 1.
        Correlation: float
        /// What the trading cost is multiplied by, at a value of f. A tax is not.
        CostScale: float -> float
        /// What the economy's volatility a is multiplied by, at a value of f: the dividend gains ∫ a(scale − 1) dW.
        VolatilityScale: float -> float
    }

/// Builds factors.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Factor =
    [<Literal>]
    let internal MaxFactors = 8

    /// df = −reversion·f dt + volatility dB from f = 0, with no effect on the market until a scale is given.
    let meanReverting (name: string) (reversion: float) (volatility: float) (correlation: float) : Factor =
        {
            Name = name
            Initial = 0.0
            Drift = fun _ f -> -reversion * f
            Volatility = fun _ _ -> volatility
            Correlation = correlation
            CostScale = fun _ -> 1.0
            VolatilityScale = fun _ -> 1.0
        }

    /// Random liquidity: the cost, but no tax, is multiplied by exp f, for a mean-reverting f.
    let liquidity (reversion: float) (volatility: float) (correlation: float) : Factor =
        { meanReverting "liquidity" reversion volatility correlation with
            CostScale = exp
        }

    /// Random volatility: the dividend is bT + ∫ a·exp f dW, for a mean-reverting f.
    let volatility (reversion: float) (volatility: float) (correlation: float) : Factor =
        { meanReverting "volatility" reversion volatility correlation with
            VolatilityScale = exp
        }

    /// The factor, starting from another value.
    let startingAt (initial: float) (factor: Factor) : Factor = { factor with Initial = initial }

    /// Whether the factor moves the volatility anywhere. A function can only be probed, so this tries values whose
    /// distances from the start grow by under 1% each, from 1e-5 to 1e5. The field solver checks every state again.
    let internal movesVolatility (factor: Factor) : bool =
        let nearest, furthest, probes = 1e-5, 1e5, 5001
        let reach = Math.Asinh(furthest / nearest)

        Interpolation.spaced -reach reach probes
        |> Array.exists (fun place -> factor.VolatilityScale(factor.Initial + nearest * sinh place) <> 1.0)

    let internal check (factor: Factor) : Result<unit, ModelError> =
        let whose = " of the factor " + factor.Name

        all
            [
                finite ("initial value" + whose) factor.Initial
                within ("correlation" + whose) -1.0 1.0 factor.Correlation
                finite ("initial drift" + whose) (factor.Drift 0.0 factor.Initial)
                nonNegative ("initial volatility" + whose) (factor.Volatility 0.0 factor.Initial)
                positive ("initial cost scale" + whose) (factor.CostScale factor.Initial)
                positive ("initial volatility scale" + whose) (factor.VolatilityScale factor.Initial)
            ]

    /// f after a step, given W's change and a standard normal number. It is exact where the drift is linear in f.
    let internal advance (factor: Factor) (time: float) (dt: float) (shock: float) (normal: float) (f: float) : float =
        let h = 1e-5 * (1.0 + abs f)
        let rate = Math.Min(1.0 / dt, (factor.Drift time (f + h) - factor.Drift time (f - h)) / (2.0 * h))

        let span (rate: float) =
            if abs (rate * dt) < 1e-6 then dt else (exp (rate * dt) - 1.0) / rate

        let shared = factor.Correlation * span rate / dt
        let own = sqrt (max 0.0 (span (2.0 * rate) - shared * shared * dt))
        f + factor.Drift time f * span rate + factor.Volatility time f * (shared * shock + own * normal)
