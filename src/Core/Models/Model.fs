namespace AssetPricing

open System.ComponentModel

[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Dividend =
    /// bT + aW_T, with the frictionless price starting at the economy's price.
    | Bachelier
    | Polynomial of float[]
    | Function of (float -> float)

/// A finite-horizon market (the paper's Section 6): an economy, a cost, and a dividend paid at the horizon.
/// Build one with the Model module. Solvers check it.
[<NoEquality; NoComparison>]
type Model =
    internal
        {
            Economy: Economy
            Cost: Cost
            /// In days. For a perpetual stock it is one over the daily discount rate r.
            Horizon: float
            /// Whether the stock pays dividends for ever, in place of one at the horizon.
            IsPerpetual: bool
            Endogenous: bool
            Dividend: Dividend
            Endowments: (float -> float -> float)[] option
            Factors: Factor[]
            /// κ, a day.
            NeedReversion: float
            /// The multiple of the cost that each agent pays.
            CostFactors: float[]
        }

    /// r, a day. It is zero over a finite horizon.
    member internal this.Discount: float = if this.IsPerpetual then 1.0 / this.Horizon else 0.0

    /// c₀ and c₁ of a dividend that is linear in W. The level of the default dividend is left to the economy's price.
    member internal this.LinearDividend: (float * float) option =
        let isLinear (coefficients: float[]) =
            coefficients |> Seq.indexed |> Seq.forall (fun (i, c) -> i < 2 || c = 0.0)

        match this.Dividend with
        | Dividend.Bachelier -> Some(0.0, this.Economy.Volatility)
        | Dividend.Polynomial coefficients when isLinear coefficients ->
            let at (i: int) = Array.tryItem i coefficients |> Option.defaultValue 0.0
            Some(at 0, at 1)
        | _ -> None

/// Builds finite-horizon markets. Market and Horizon supersede it.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
[<EditorBrowsable(EditorBrowsableState.Never)>]
module Model =
    [<Literal>]
    let internal MaxHorizon = 100000.0

    /// The market over a horizon in days, with endogenous volatility and the dividend bT + aW_T. Here a is the
    /// economy's volatility, and b starts the frictionless price at the economy's price.
    let create (horizon: float) (economy: Economy) (cost: Cost) : Model =
        {
            Economy = economy
            Cost = cost
            Horizon = horizon
            IsPerpetual = false
            Endogenous = true
            Dividend = Dividend.Bachelier
            Endowments = None
            Factors = [||]
            NeedReversion = 0.0
            CostFactors = CostFactors.equal economy
        }

    /// Holds the volatility at the economy's, or at the frictionless one if a dividend is stated. Only the return
    /// then clears the market, and the price is the expected dividend less the expected returns until the horizon.
    let withExogenousVolatility (model: Model) : Model = { model with Endogenous = false }

    /// The dividend c₀ + c₁W_T + c₂W_T² + ….
    let withPolynomialDividend (coefficients: float seq) (model: Model) : Model =
        { model with Dividend = Dividend.Polynomial(Seq.toArray coefficients) }

    /// The dividend as a pure function of W_T.
    let withDividend (dividend: float -> float) (model: Model) : Model =
        { model with Dividend = Dividend.Function dividend }

    /// Each agent's endowment volatility as a pure function of the time and W, in place of β·W.
    let withEndowments (volatilities: (float -> float -> float) seq) (model: Model) : Model =
        { model with Endowments = Some(Seq.toArray volatilities) }

    /// Lets trading needs fade at the rate κ a day: each endowment volatility is β·z in place of β·W, where
    /// dz = −κz dt + dW starts at zero. The dividend still loads on W, and must be linear in it. Endowments that
    /// are given as functions take z in the place of W.
    let withFadingNeeds (reversion: float) (model: Model) : Model = { model with NeedReversion = reversion }

    /// Adds a random factor. Only the field solver covers these.
    let withFactor (factor: Factor) (model: Model) : Model =
        { model with Factors = Array.append model.Factors [| factor |] }
