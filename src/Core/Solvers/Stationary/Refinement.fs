/// The long run for a cost with price impact. The differences along a line are of second order, and are extrapolated.
/// The mesh is refined along or across the lines, whichever has the larger error, until both are small enough.
module internal AssetPricing.Fading.Refinement

open System.Collections.Generic
open AssetPricing

/// The lines on each side, from the fewest to the most.
let private sideLines = [| 7; 10; 14; 20; 28 |]

/// The first mesh that is judged has so many nodes on half a line. It is compared with a half and a quarter of them.
[<Literal>]
let private FirstNodes = 64

/// With the most lines, a mesh of this many nodes takes about a second.
[<Literal>]
let private MostNodes = 1024

/// The error is taken as this share of the difference from the next coarser result. A smooth solution would leave a
/// fifteenth along the lines and a quarter across them, but the trading rate has corners.
[<Literal>]
let private ErrorShare = 0.5

/// Newton's method ends at a step of this share of y. What it leaves is under a hundredth of that.
[<Literal>]
let private Accuracy = 1e-5

/// What Newton's method leaves, and two meshes may have in common.
[<Literal>]
let private LeastError = 1e-6

/// The solution on the first mesh that meets the tolerance, or else on the finest. None if none can be solved.
let solve (tolerance: float) (cost: Cost) : ScaledLongRun option =
    let refineOn (mapping: CoordinateMap, coarsest: StationaryLaw) =
        let known = Dictionary<struct (int * int), StationaryLaw option>()

        // Each mesh starts from the solution with half its nodes.
        let rec lawAt (level: int) (nodes: int) : StationaryLaw option =
            let key = struct (level, nodes)

            if not (known.ContainsKey key) then
                let coarser = if nodes > coarsest.Mesh.Nodes then lawAt level (nodes / 2) else None
                let mesh = Mesh(mapping, sideLines[level], nodes)
                known[key] <- StationaryLaw.Solve(cost, mesh, (defaultArg coarser coarsest).CostsOn mesh, Accuracy)

            known[key]

        let rec refine (level: int) (nodes: int) : ScaledLongRun option =
            match
                lawAt level (nodes / 4), lawAt level (nodes / 2), lawAt level nodes, lawAt (level - 1) (nodes / 2)
            with
            | Some quarter, Some half, Some whole, Some sparse ->
                let best = Averages.extrapolate half.Averages whole.Averages
                let rough = Averages.extrapolate quarter.Averages half.Averages
                let along = ErrorShare * Averages.distance cost best rough
                let across = ErrorShare * Averages.distance cost half.Averages sparse.Averages
                let error = along + across + LeastError

                if not (error <= tolerance) && not (along <= across) && nodes < MostNodes then
                    refine level (2 * nodes)
                elif error > tolerance && along <= across && level < sideLines.Length - 1 then
                    refine (level + 1) nodes
                else
                    Some(ScaledLongRun.create cost best error (whole.Policy()))
            | _ when nodes < MostNodes -> refine level (2 * nodes)
            | _ -> None

        refine 1 FirstNodes

    Continuation.run cost |> Option.bind refineOn
