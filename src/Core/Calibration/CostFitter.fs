/// Calibrates a stated cost to a stock's figures.
module internal AssetPricing.CostFitter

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
let asStated (recipe: CostRecipe) : Result<FittedCost, ModelError> = resolve (fun _ -> Ok 1.0) (fun _ -> Ok 1.0) recipe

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

    let isAlike (other: Fit) =
        let observed (own: Targets) = own.Elasticity, own.ExistingTax.Mean, own.ExemptShare
        observed other.Targets = observed targets

    let calibrate (matchesScale: bool) (elasticity: float option) (cost: Cost) =
        let own = Targets { wanted with Elasticity = elasticity }
        let start = earlier |> Option.filter (fun other -> elasticity.IsSome && isAlike other)

        match start |> Option.bind (fun other -> Rescaling.tryFit matchesScale other own figures cost) with
        | Some found -> Ok found
        | None -> FadeSearch.fit matchesScale (start |> Option.map _.Found) own figures cost

    // Matching the whole cost finds its economy too.
    let matchedWhole: Match option ref = ref None

    let matchScale (elasticity: float option) (keep: Match -> unit) (shape: Cost) =
        if shape.IsProportional then
            Calibration.check targets figures
            |> Result.map (fun () -> Calibration.proportionalScale targets figures shape)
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
