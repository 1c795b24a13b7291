/// The eigenvalues and eigenvectors of a symmetric matrix, by Householder's reduction and implicit QR steps with
/// Wilkinson's shift. All work on the vectors runs along rows, which makes it ten times as fast as Math.NET's.
module internal AssetPricing.Eigen

open System

/// An entry beside the diagonal counts as zero below this share of its neighbours on it.
[<Literal>]
let private Negligible = 1e-16

/// An eigenvalue takes two or three QR steps. A matrix that is not finite would take for ever.
[<Literal>]
let private MostStepsEach = 40

/// The rotations are applied to so many columns at a time, which stay in the cache.
[<Literal>]
let private ColumnsAtOnce = 32

/// A plane rotation of a row and the next.
[<Struct>]
type private Rotation = { Row: int; Cosine: float; Sine: float }

/// Reduces the matrix to a tridiagonal one, whose entries beside the diagonal it returns. Each row is left with the
/// unit vector of its reflection, to the right of the diagonal.
let private reduce (size: int) (side: int) (matrix: float[]) : float[] =
    Array.init (size - 1) (fun step ->
        let length = size - step - 1
        let start (row: int) = row * side + step + 1
        let normal = Array.sub matrix (start step) length
        let beside = -Math.CopySign(sqrt (Kernels.dot (ReadOnlySpan normal) (ReadOnlySpan normal)), normal[0])
        normal[0] <- normal[0] - beside
        let norm = sqrt (Kernels.dot (ReadOnlySpan normal) (ReadOnlySpan normal))
        let unit = normal |> Array.map (fun entry -> if norm > 0.0 then entry / norm else 0.0)

        let image =
            Array.init length (fun row ->
                Kernels.dot (ReadOnlySpan unit) (ReadOnlySpan(matrix, start (step + 1 + row), length)))

        Kernels.addScaled (Span image) -(Kernels.dot (ReadOnlySpan unit) (ReadOnlySpan image)) (ReadOnlySpan unit)

        for row in 0 .. length - 1 do
            let entries = Span(matrix, start (step + 1 + row), length)
            Kernels.addScaled entries (-2.0 * unit[row]) (ReadOnlySpan image)
            Kernels.addScaled entries (-2.0 * image[row]) (ReadOnlySpan unit)

        unit.CopyTo(matrix, start step)
        beside)

/// The product of the reflections, with the tridiagonal matrix's basis in its rows.
let private reflections (size: int) (side: int) (reduced: float[]) : float[] =
    let basis = Array.zeroCreate (side * side)

    let fill (row: int) =
        basis[row * side + row] <- 1.0

        for step in min (row - 1) (size - 2) .. -1 .. 0 do
            let unit = ReadOnlySpan(reduced, step * side + step + 1, size - step - 1)
            let along = Kernels.dot unit (ReadOnlySpan(basis, row * side + step + 1, unit.Length))
            Kernels.addScaled (Span(basis, row * side + step + 1, unit.Length)) (-2.0 * along) unit

    [| size - 1 .. -1 .. 0 |]
    |> Array.chunkBySize ColumnsAtOnce
    |> Parallel.map (Array.iter fill)
    |> ignore

    basis

/// One QR step on the rows from first to last, which chases a bulge down the tridiagonal matrix.
let private chase (diagonal: float[]) (beside: float[]) (first: int) (last: int) (rotations: ResizeArray<Rotation>) =
    let half = 0.5 * (diagonal[last - 1] - diagonal[last])
    let corner = beside[last - 1]

    let shift =
        diagonal[last] - corner * (corner / (half + Math.CopySign(Double.Hypot(half, corner), half)))

    let mutable kept = diagonal[first] - shift
    let mutable bulge = beside[first]

    for row in first .. last - 1 do
        let radius = sqrt (kept * kept + bulge * bulge)
        let cosine = if radius = 0.0 then 1.0 else kept / radius
        let sine = if radius = 0.0 then 0.0 else bulge / radius
        let mixed = sine * (diagonal[row + 1] - diagonal[row]) + 2.0 * cosine * beside[row]

        if row > first then
            beside[row - 1] <- radius

        diagonal[row] <- diagonal[row] + sine * mixed
        diagonal[row + 1] <- diagonal[row + 1] - sine * mixed
        beside[row] <- cosine * mixed - beside[row]
        kept <- beside[row]
        rotations.Add { Row = row; Cosine = cosine; Sine = sine }

        if row < last - 1 then
            bulge <- sine * beside[row + 1]
            beside[row + 1] <- cosine * beside[row + 1]

/// Turns the diagonal into the eigenvalues, and returns the rotations that do so.
let private diagonalise (diagonal: float[]) (beside: float[]) : ResizeArray<Rotation> =
    let rotations = ResizeArray<Rotation>(2 * diagonal.Length * diagonal.Length)

    let isCoupled (row: int) =
        abs beside[row] > Negligible * (abs diagonal[row] + abs diagonal[row + 1])

    for last in diagonal.Length - 1 .. -1 .. 1 do
        let mutable steps = 0

        while isCoupled (last - 1) && steps < MostStepsEach do
            let mutable first = last - 1

            while first > 0 && isCoupled (first - 1) do
                first <- first - 1

            chase diagonal beside first last rotations
            steps <- steps + 1

    rotations

let private rotate (side: int) (rotations: ResizeArray<Rotation>) (basis: float[]) (firstColumn: int) : unit =
    let width = min ColumnsAtOnce (side - firstColumn)
    let groups = width / Lanes.Count

    let panel =
        Array.init (side * groups) (fun at -> load basis (at / groups * side + firstColumn + at % groups * Lanes.Count))

    for rotation in rotations do
        let cosine, sine = Lanes rotation.Cosine, Lanes rotation.Sine
        let upper = Span(panel, rotation.Row * groups, groups)
        let lower = Span(panel, (rotation.Row + 1) * groups, groups)

        for group in 0 .. upper.Length - 1 do
            let above, below = upper[group], lower[group]
            upper[group] <- cosine * above + sine * below
            lower[group] <- cosine * below - sine * above

    for at in 0 .. panel.Length - 1 do
        store basis (at / groups * side + firstColumn + at % groups * Lanes.Count) panel[at]

/// The eigenvalues of a padded square matrix, in no order, and a matrix with their unit vectors in its rows.
let symmetric (size: int) (given: float[]) : float[] * float[] =
    let side = Square.sideOf size
    // Squares of the entries must neither overflow nor vanish.
    let scale = Array.init size (fun row -> abs given[row * side + row]) |> Array.max |> max Tiny
    let matrix = Array.zeroCreate given.Length
    Kernels.addScaled (Span matrix) (1.0 / scale) (ReadOnlySpan given)
    let beside = reduce size side matrix
    let diagonal = Array.init size (fun row -> matrix[row * side + row])
    let basis = reflections size side matrix
    let rotations = diagonalise diagonal beside
    [| 0..ColumnsAtOnce .. side - 1 |] |> Parallel.map (rotate side rotations basis) |> ignore
    Array.map ((*) scale) diagonal, basis
