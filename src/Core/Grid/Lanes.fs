namespace AssetPricing

open System.Runtime.Intrinsics

/// Eight lines of the grid side by side. Without AVX-512 the runtime splits it into narrower registers.
type internal Lanes = Vector512<float>

module internal Lanes =
    [<Literal>]
    let Count = 8

    let inline all (value: float) : Lanes = Vector512.Create value
    let inline greatest (a: Lanes) (b: Lanes) : Lanes = Vector512.MaxNative(a, b)
    let inline least (a: Lanes) (b: Lanes) : Lanes = Vector512.MinNative(a, b)
    let inline magnitude (a: Lanes) : Lanes = Vector512.Abs a
    let inline above (a: Lanes) (b: Lanes) : Lanes = Vector512.GreaterThan(a, b)
    let inline choose (mask: Lanes) (yes: Lanes) (no: Lanes) : Lanes = Vector512.ConditionalSelect(mask, yes, no)

    /// a·b + c.
    let inline fused (a: Lanes) (b: Lanes) (c: Lanes) : Lanes = Vector512.MultiplyAddEstimate(a, b, c)

    let init (value: int -> float) : Lanes = Vector512.Create<float>(Array.init Count value)

    /// The largest lane, or NaN if there is one.
    let top (lanes: Lanes) : float =
        let mutable most = lanes[0]

        for lane in 1 .. Count - 1 do
            most <- max most lanes[lane]

        most

/// A function on the grid. The lines in ψ are cut into eight runs, one a lane: line j is lane j / rows of row
/// j % rows. Two ghost rows at either end hold the neighbouring runs' lines.
[<Sealed>]
type internal Sheet(rows: int, nodes: int) =
    let data = Array.init (rows + 4) (fun _ -> Array.zeroCreate<Lanes> nodes)

    member _.Row(row: int) : Lanes[] = data[row + 2]

    member _.At(line: int, node: int) : float = (data[line % rows + 2][node])[line / rows]

    /// Fills the ghost rows. Beyond the first and last line they get the given differences in place of values.
    [<System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices
                                                    .MethodImplOptions.AggressiveOptimization)>]
    member _.Exchange(edges: Lanes[]) : unit =
        let inline up (lanes: Lanes) =
            Vector512.Shuffle(lanes, Vector512.Create(0L, 0L, 1L, 2L, 3L, 4L, 5L, 6L))

        let inline down (lanes: Lanes) =
            Vector512.Shuffle(lanes, Vector512.Create(1L, 2L, 3L, 4L, 5L, 6L, 7L, 7L))

        let first = Vector512.Create(-1L, 0L, 0L, 0L, 0L, 0L, 0L, 0L).AsDouble()
        let last = Vector512.Create(0L, 0L, 0L, 0L, 0L, 0L, 0L, -1L).AsDouble()

        for i in 0 .. nodes - 1 do
            data[1][i] <- Lanes.choose first edges[i] (up (data[rows + 1][i]))
            data[rows + 2][i] <- Lanes.choose last edges[i] (down (data[2][i]))
            data[0][i] <- up (data[rows][i])
            data[rows + 3][i] <- down (data[3][i])

    /// The differences between the first two lines, in the first lane, and between the last two, in the last.
    member this.EdgeDifferences(edges: Lanes[]) : unit =
        let last = Lanes.Count * rows - 1

        for i in 0 .. nodes - 1 do
            edges[i] <-
                (Lanes.all (this.At(1, i) - this.At(0, i))).WithElement(7, this.At(last, i) - this.At(last - 1, i))
