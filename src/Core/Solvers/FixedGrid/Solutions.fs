namespace AssetPricing.FixedGrid

open System.Collections.Generic
open AssetPricing

/// The solutions of one market on any grids, each of which is solved once.
[<Sealed>]
type internal Solutions(region: Region, accuracy: float, guess: Surface option, effort: Effort) =
    let checkpoint = effort.Checkpoint

    /// An error is the days left at which the steps stopped converging.
    let solved = Dictionary<March.Resolution, Result<Surface, float>>()

    /// The solved grid that is most like another.
    let nearest (grid: March.Resolution) : Surface option =
        let distance (other: March.Resolution) =
            let apart (read: March.Resolution -> float) =
                if read other = read grid then 0.0 else abs (log (read other / read grid))

            apart (_.Lines >> float) + apart (_.Intervals >> float) + apart _.Layer

        solved
        |> Seq.sortBy (fun entry -> distance entry.Key)
        |> Seq.tryPick (fun entry -> Result.toOption entry.Value)
        |> Option.orElse guess

    let solveStationary (grid: March.Resolution) : Result<Surface, float> =
        solved[grid] <-
            match Stationary.solve region grid accuracy (nearest grid) effort with
            | Some lasting -> March.solve region grid accuracy (Some lasting) checkpoint
            | None -> Error region.Pair.Horizon

        solved[grid]

    /// The solution on a grid that has been solved.
    member _.On(grid: March.Resolution) : Surface = (Result.toOption solved[grid]).Value

    /// Solves the grids that are new. Marches run in parallel, the longest first. Stationary solves run from the
    /// coarsest on, since each starts from another.
    member _.Solve(grids: March.Resolution list) : Result<unit, float> =
        let wanted = List.distinct grids
        let work (grid: March.Resolution) = grid.Lines * grid.Lines * grid.Intervals * max 1 grid.Steps
        let missing = wanted |> List.filter (solved.ContainsKey >> not) |> List.sortBy work

        let outcomes () =
            wanted |> Seq.map (fun grid -> solved[grid]) |> collect |> Result.map ignore

        if region.Pair.IsPerpetual then
            missing |> Seq.map solveStationary |> collect |> Result.bind (fun _ -> outcomes ())
        else
            let ordered = missing |> List.rev |> List.toArray
            let marches = ordered |> Parallel.map (fun grid -> March.solve region grid accuracy None checkpoint)
            Array.iter2 (fun grid outcome -> solved[grid] <- outcome) ordered marches
            outcomes ()
