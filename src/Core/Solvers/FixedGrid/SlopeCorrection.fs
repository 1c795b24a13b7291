/// Corrects a region's slope from a solution on a very coarse grid. Lines that follow it closely converge faster.
module internal AssetPricing.FixedGrid.SlopeCorrection

open System
open AssetPricing

let private coarsest: March.Resolution =
    { Lines = 12; Intervals = 32; Steps = 12; Layer = March.layerFor 32 }

/// Its steps need only be good enough to place the lines.
[<Literal>]
let private Accuracy = 1e-3

/// The slope is measured over this share of the scatter on either side of the origin.
[<Literal>]
let private Span = 0.4

/// The measured slope is trusted within this factor of the estimated one.
[<Literal>]
let private MostCorrection = 2.0

/// The region with the slope −Y_z/Y_ψ at the start, or as it is if the coarse grid shows none, and that solution.
let corrected (effort: Effort) (region: Region) : Region * Surface option =
    let factorOn (surface: Surface) =
        let need = Span * region.Scatter

        let cost (z: float) (balancing: float) =
            surface.At(0.0, z, region.Origin + balancing * region.Slope).Cost

        (cost need 0.0 - cost -need 0.0) / (cost 0.0 -need - cost 0.0 need)

    let solutions = Solutions(region, Accuracy, None, effort)

    let coarse =
        solutions.Solve [ coarsest ] |> Result.toOption |> Option.map (fun () -> solutions.On coarsest)

    match Option.map factorOn coarse with
    | Some factor when factor > 0.0 ->
        { region with
            Slope = region.Slope * Math.Clamp(factor, 1.0 / MostCorrection, MostCorrection)
        },
        coarse
    | _ -> region, coarse
