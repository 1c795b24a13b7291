/// The stationary law on a mesh, as the adjoint of the marginal cost's equation.
///
/// For any f, let g solve that equation, linearised, with the source ∂ₐf. Then for any trial law of the position given
/// the target, with the distribution function Q,
///     E f = ∫∫ φ(z)·(Qₐ·(f + H·g) + Q_z·g_z) dz da.
/// So a mean is as accurate as the smooth g, however poorly the lines resolve the tails of the law itself.
module internal AssetPricing.Fading.Adjoint

open System
open AssetPricing

/// Where H has a corner within a node's cell, replaces it by its mean there. That keeps the error regular, as the
/// extrapolation needs. Returns |H|, treated alike.
let averageCorners (cost: Cost) (equation: HjbEquation) : float[] =
    let mesh, costs = equation.Mesh, equation.MarginalCosts
    let speeds = Array.map abs equation.Rates

    for place in mesh.Lines .. mesh.Size - mesh.Lines - 1 do
        let low = 0.5 * (costs[place - mesh.Lines] + costs[place])
        let high = 0.5 * (costs[place] + costs[place + mesh.Lines])

        if cost.HasCorner(low, high) then
            let struct (rate, speed) = cost.MeanRate(low, high)
            equation.Rates[place] <- rate
            speeds[place] <- speed

    speeds

/// The trial law's mass in each cell, and the weights on g of its term in Q_z. It makes the centre Gaussian given the
/// target, as a quadratic cost does.
let private gaussianTrial (mesh: Mesh) : float[] * float[] =
    let width = mesh.Widths[mesh.MiddleLine]
    let total = mesh.Scatter * mesh.Scatter + width * width
    let lag = width * width / total
    let deviation = mesh.Scatter * width / sqrt total
    let masses = Array.zeroCreate mesh.Size
    let onResponse = Array.zeroCreate mesh.Size

    for line in 0 .. mesh.Lines - 1 do
        let centre, ownWidth = mesh.Centres[line], mesh.Widths[line]

        let density (offset: float) =
            Averages.targetDensity ((lag * centre - (1.0 - lag) * ownWidth * offset) / deviation) / deviation

        for node in 0 .. mesh.Nodes - 1 do
            let place = mesh.Place(node, line)
            let face = mesh.Faces[node]
            masses[place] <- mesh.Spacing * mesh.Chances[place] * density mesh.Offsets[node + 1]

            let fall =
                mesh.Weight line * Averages.targetDensity (centre + ownWidth * face) * (1.0 - lag) * density face
            // The mirrored line has the same term at the first face, and adds it to its own node.
            onResponse[place] <- onResponse[place] - fall

            if node > 0 then
                onResponse[place - mesh.Lines] <- onResponse[place - mesh.Lines] + fall

    masses, onResponse

/// The stationary chance of each node's cell.
let masses (equation: HjbEquation) : float[] =
    let mesh = equation.Mesh
    let trial, onResponse = gaussianTrial mesh

    for place in 0 .. mesh.Size - 1 do
        onResponse[place] <- onResponse[place] + trial[place] * equation.Rates[place]

    Array.map2 (+) trial (equation.PullBack onResponse)
