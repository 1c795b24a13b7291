namespace AssetPricing

/// A cost as a user states it: one shape or a sum of terms, with a scale or without.
[<NoEquality; NoComparison>]
type internal CostRecipe =
    {
        /// None for a sum.
        Shape: Cost option
        Terms: CostRecipe[]
        Scale: float option
        /// Whether a scale that is not stated is matched to the market. Otherwise it is one.
        IsMatched: bool
    }

/// A cost with every scale filled in.
[<NoEquality; NoComparison>]
type internal FittedCost = { Cost: Cost; Scale: float; Terms: FittedCost[] }

/// A calibration, with all that is needed to repeat it.
[<NoEquality; NoComparison>]
type internal Fit =
    {
        Recipe: CostRecipe
        Targets: Targets
        /// With any stated expected return.
        Figures: MarketFigures
        Cost: FittedCost
        Found: CalibratedMarket
    }

/// Calibrates a stated cost to a stock's figures.
[<RequireQualifiedAccess>]
module internal CostFitter =
    /// The cost, given the factor that matches the whole to the market, and the same for a term of a sum.
    let rec private resolve
        (matchWhole: Cost -> Result<float, ModelError>)
        (matchTerm: Cost -> Result<float, ModelError>)
        (recipe: CostRecipe)
        : Result<FittedCost, ModelError> =
        let resolvedTerms = recipe.Terms |> Seq.map (resolve matchTerm matchTerm) |> collect

        result {
            let! terms = resolvedTerms

            let! unscaled =
                recipe.Shape |> Option.map Ok |> Option.defaultWith (fun () -> Cost.sum (terms |> Seq.map _.Cost))

            let! scale =
                match recipe.Scale with
                | Some stated -> Ok stated
                | None when recipe.IsMatched -> matchWhole unscaled
                | None -> Ok 1.0

            let! cost = Cost.scale scale unscaled
            return { Cost = cost; Scale = scale; Terms = terms }
        }

    /// The cost where there is no market to match.
    let asStated (recipe: CostRecipe) : Result<FittedCost, ModelError> =
        resolve (fun _ -> Ok 1.0) (fun _ -> Ok 1.0) recipe

    /// An earlier fit of the same recipe, under the same tax and exemption, shortens the search if it has the same
    /// elasticity.
    let fit
        (earlier: Fit option)
        (targets: Targets)
        (recipe: CostRecipe)
        (sampled: MarketFigures)
        : Result<Fit, ModelError> =
        let wanted = targets.Values

        let figures = targets.Adjust sampled
        let isAlike (other: Fit) = other.Targets.Observed = targets.Observed

        let calibrate (matchesScale: bool) (elasticity: float option) (cost: Cost) =
            let observed = { targets.Observed with VolumeElasticity = elasticity }
            let start = earlier |> Option.filter (fun other -> elasticity.IsSome && isAlike other)

            let rescaled (other: Fit) =
                Rescaling.tryFit
                    matchesScale
                    (other.Found, other.Targets.Values.Settings, other.Figures)
                    observed
                    wanted.Settings
                    figures
                    cost

            match Option.bind rescaled start with
            | Some found -> Ok found
            | None ->
                ObservedCalibration.fitWithin
                    0.0
                    matchesScale
                    (start |> Option.map _.Found)
                    observed
                    wanted.Settings
                    figures
                    cost

        // Matching the whole cost finds its economy too.
        let matchedWhole: CalibratedMarket option ref = ref None

        let matchScale (elasticity: float option) (keep: CalibratedMarket -> unit) (shape: Cost) =
            if shape.IsProportional then
                Calibration.check wanted.Settings figures
                |> Result.map (fun () -> Calibration.proportionalScale wanted.Settings figures shape)
            else
                calibrate true elasticity shape
                |> Result.map (fun found ->
                    keep found
                    found.ScaleFactor)

        result {
            do! positive "cost ratio" wanted.CostRatio
            do! Tax.check wanted.ExistingTax
            // A term is matched at permanent needs, since alone it may not reach an elasticity that the sum does.
            let! cost =
                resolve
                    (matchScale wanted.Elasticity (fun found -> matchedWhole.Value <- Some found))
                    (matchScale None ignore)
                    recipe

            let! found =
                matchedWhole.Value
                |> Option.map Ok
                |> Option.defaultWith (fun () -> calibrate false wanted.Elasticity cost.Cost)

            return
                {
                    Recipe = recipe
                    Targets = targets
                    Figures = figures
                    Cost = cost
                    Found = found
                }
        }
