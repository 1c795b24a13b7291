namespace AssetPricing.MovingGrid

open AssetPricing

/// Derivatives in W, at a fixed node. They are differences in the number of the line, divided by those of W itself,
/// which is exact for what is linear in W however the lines lie.
[<Sealed>]
type internal CrossDerivatives(domain: Domain, mesh: Mesh) =
    let lines = mesh.Lines
    let stride = mesh.Stride
    let numbers = Array.init lines.Count float

    let inNumber =
        Array.init lines.Count (fun line ->
            let struct (first, last) = lines.Around line
            Lagrange.through numbers first last numbers[line])

    /// What a bias to the later lines adds to a slope, and one to the earlier lines takes from it.
    let upwinds =
        inNumber
        |> Array.mapi (fun line weights ->
            let first, last = weights.First, weights.Last

            if last - first >= 4 then
                let later = (Lagrange.through numbers (first + 1) last numbers[line]).Slope
                let earlier = (Lagrange.through numbers first (last - 1) numbers[line]).Slope
                Array.map2 (fun a b -> 0.5 * (a - b)) (Array.append [| 0.0 |] later) (Array.append earlier [| 0.0 |])
            else
                Array.zeroCreate weights.Slope.Length)

    // A row for each line: its weight in the derivative at every line.
    let slopeMatrix: float[] = Array.zeroCreate (lines.Count * stride)
    let generatorMatrix: float[] = Array.zeroCreate (lines.Count * stride)
    let slopes: float[] = Array.zeroCreate mesh.Size
    let generators: float[] = Array.zeroCreate mesh.Size

    /// The first derivative of every row.
    member _.Slopes: float[] = slopes

    /// The generator of W applied to every row: half its second derivative, plus its first times the speed of the
    /// line and the drift of a fading need.
    member _.Generators: float[] = generators

    member _.SlopeWeight(line: int, other: int) : float = slopeMatrix[other * stride + line]
    member _.GeneratorWeight(line: int, other: int) : float = generatorMatrix[other * stride + line]

    /// Sets the weights for where the lines are with some days left.
    member _.MoveTo(left: float) : unit =
        for place in 0 .. stride - 1 do
            let line = mesh.LineAt place
            let weights = inNumber[line]
            let mutable spacing = 0.0
            let mutable widening = 0.0
            let mutable ownUpwind = 0.0

            for k in 0 .. weights.Slope.Length - 1 do
                let w = lines.At(left, weights.First + k)
                spacing <- spacing + weights.Slope[k] * w
                widening <- widening + weights.Curvature[k] * w
                ownUpwind <- ownUpwind + upwinds[line][k] * w

            let speed = lines.Speed(left, line)
            let carried = speed - domain.Pair.Reversion * lines.At(left, line)

            // Centred differences do not damp the ripples that the drift carries past a line. Upwinding does.
            // Fading needs none, since it carries them out past the last line.
            let passing = abs (domain.Drift / domain.Pair.FadedDays + speed)
            let perSpacing = 1.0 / spacing

            for k in 0 .. weights.Slope.Length - 1 do
                let slope = weights.Slope[k] * perSpacing
                let curvature = (weights.Curvature[k] - widening * slope) * perSpacing * perSpacing
                let damping = passing * (upwinds[line][k] - ownUpwind * slope) * perSpacing
                slopeMatrix[(weights.First + k) * stride + place] <- slope

                generatorMatrix[(weights.First + k) * stride + place] <- 0.5 * curvature + carried * slope + damping

    /// Takes the derivatives of all rows.
    member _.Update(values: float[]) : unit =
        for group in 0 .. stride / Lanes.Count - 1 do
            let place = group * Lanes.Count
            let first = inNumber[place].First
            let last = inNumber[mesh.LineAt(place + Lanes.Count - 1)].Last

            for row in 0 .. values.Length / stride - 1 do
                let mutable slope = Lanes.Zero
                let mutable spread = Lanes.Zero

                for line in first..last do
                    let value = Lanes(values[row * stride + line])
                    slope <- slope + value * load slopeMatrix (line * stride + place)
                    spread <- spread + value * load generatorMatrix (line * stride + place)

                store slopes (row * stride + place) slope
                store generators (row * stride + place) spread
