/// Which grids are solved, and how their solutions are added up. The answer is the Richardson extrapolation over the
/// nodes, with few lines and steps, plus what more lines and more steps each change on a grid with few nodes. So no
/// grid is fine in more than one dimension.
module internal AssetPricing.FixedGrid.CombinationTechnique

open AssetPricing

/// A weighted sum of the solutions on some grids.
type Formula = (float * March.Resolution) list

let private times (factor: float) (formula: Formula) : Formula =
    formula |> List.map (fun (weight, grid) -> factor * weight, grid)

let private minus (one: Formula) (other: Formula) : Formula = one @ times -1.0 other

/// Cancels an error that the finer formula has a quarter as much of as the coarser.
let private extrapolate (coarse: Formula) (fine: Formula) : Formula =
    minus (times (4.0 / 3.0) fine) (times (1.0 / 3.0) coarse)

/// The numbers of lines, of steps and of intervals, from the coarsest to the finest.
let private lineCounts = [| 8; 12; 16; 24; 32; 48; 64; 96 |]
let private stepCounts = [| 12; 24; 48; 96; 192; 384; 768 |]
let private intervalCounts = [| 16; 32; 64; 128; 256; 512; 1024 |]

/// Places in those lists.
type Levels =
    {
        /// The finest nodes, which are solved with the base lines and steps.
        Nodes: int
        BaseLines: int
        BaseSteps: int
        /// The finest lines and steps, which are each solved with the base nodes.
        Lines: int
        Steps: int
        BaseNodes: int
    }

/// A source of error, which one of the levels controls.
type Source =
    | Nodes
    | Lines
    | Steps
    /// What more lines change depends a little on the nodes, and so does what more steps change.
    | BaseLines
    | BaseSteps

let sources = [ Nodes; Lines; Steps; BaseLines; BaseSteps ]

/// The level of a source, and the highest that it can have.
let levelOf (levels: Levels) (source: Source) : int * int =
    match source with
    | Nodes -> levels.Nodes, intervalCounts.Length - 1
    | Lines -> levels.Lines, lineCounts.Length - 1
    | Steps -> levels.Steps, stepCounts.Length - 1
    | BaseLines -> levels.BaseLines, lineCounts.Length - 2
    | BaseSteps -> levels.BaseSteps, stepCounts.Length - 4

let refined (levels: Levels) (source: Source) : Levels =
    match source with
    // Nodes that are too few make the other dimensions converge unevenly, so the base keeps up with the finest.
    | Nodes ->
        { levels with
            Nodes = levels.Nodes + 1
            BaseNodes = max levels.BaseNodes (levels.Nodes - 1)
        }
    | Lines -> { levels with Lines = levels.Lines + 1 }
    | Steps -> { levels with Steps = levels.Steps + 1 }
    | BaseLines -> { levels with BaseLines = levels.BaseLines + 1 }
    | BaseSteps -> { levels with BaseSteps = levels.BaseSteps + 1 }

/// A march fails on steps that are too long or lines that are too few. A stationary solve fails where the nodes are too
/// few to resolve the edges of the no-trade region.
let afterFailure (pair: Pair) (levels: Levels) : Levels =
    let raised (source: Source) =
        levelOf levels source |> fun (level, highest) -> min highest (level + 1)

    if pair.IsPerpetual then
        { levels with Nodes = raised Nodes; BaseNodes = raised Nodes - 1 }
    else
        { levels with
            BaseLines = raised BaseLines
            BaseSteps = raised BaseSteps
            Lines = max levels.Lines (raised BaseLines + 1)
            Steps = max levels.Steps (raised BaseSteps + 1)
        }

/// The formulas of one market.
[<Sealed>]
type Formulas(pair: Pair, levels: Levels) =
    let isProportional = pair.Cost.IsProportional

    let grid (lines: int) (steps: int) (nodes: int) (layerOf: int) : March.Resolution =
        {
            Lines = lineCounts[lines]
            Intervals = intervalCounts[nodes]
            // A perpetual stock without changes takes no steps, so all that they would change cancels.
            Steps = if pair.Stretches.Length = 0 then 0 else stepCounts[steps]
            Layer = if isProportional then March.layerFor intervalCounts[layerOf] else 0.0
        }

    let single (lines: int) (steps: int) (nodes: int) : Formula = [ 1.0, grid lines steps nodes nodes ]

    /// Extrapolated over the nodes at one boundary layer, and then over the layer.
    let overNodes (nodes: int) : Formula =
        let atLayer (layerOf: int) =
            let on (at: int) = [ 1.0, grid levels.BaseLines levels.BaseSteps at layerOf ]
            extrapolate (on (layerOf - 1)) (on layerOf)

        if isProportional then
            extrapolate (atLayer (nodes - 1)) (atLayer nodes)
        else
            atLayer nodes

    let byLines (from: int) (nodes: int) : Formula =
        minus (single levels.Lines levels.BaseSteps nodes) (single from levels.BaseSteps nodes)

    let bySteps (from: int) (nodes: int) : Formula =
        minus (single levels.BaseLines levels.Steps nodes) (single levels.BaseLines from nodes)

    member _.Answer: Formula =
        overNodes levels.Nodes
        @ byLines levels.BaseLines levels.BaseNodes
        @ bySteps levels.BaseSteps levels.BaseNodes

    /// The grid with the most nodes, and the one whose boundary layer is twice as thick.
    member _.Finest: March.Resolution * March.Resolution =
        grid levels.BaseLines levels.BaseSteps levels.Nodes levels.Nodes,
        grid levels.BaseLines levels.BaseSteps (levels.Nodes - 1) (levels.Nodes - 1)

    /// The change that shows the size of an error.
    member _.Change(source: Source) : Formula =
        let nodes = levels.BaseNodes

        match source with
        | Nodes -> minus (overNodes levels.Nodes) (overNodes (levels.Nodes - 1))
        | Lines -> byLines (levels.Lines - 1) nodes
        | Steps -> bySteps (levels.Steps - 1) nodes
        | BaseLines -> minus (byLines levels.BaseLines nodes) (byLines levels.BaseLines (nodes - 1))
        | BaseSteps -> minus (bySteps levels.BaseSteps nodes) (bySteps levels.BaseSteps (nodes - 1))

/// Each grid once, and none whose weights cancel.
let collected (formula: Formula) : Formula =
    formula
    |> List.groupBy snd
    |> List.map (fun (grid, terms) -> List.sumBy fst terms, grid)
    |> List.filter (fun (weight, _) -> abs weight > 1e-12)
