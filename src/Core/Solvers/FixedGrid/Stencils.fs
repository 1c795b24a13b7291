namespace AssetPricing.FixedGrid

open System
open AssetPricing

/// The derivative in ψ across the lines, at a fixed offset, by upwind-biased differences of fifth order. Towards the
/// outer lines the order falls. Beyond them nothing is known, so trade that leads outward sees no change.
[<Sealed>]
type internal Stencils(mesh: Mesh) =
    let stride = mesh.Stride
    let last = mesh.Lines - 1

    /// What the polynomials are in. Along a shear the solution is smoother in the number of the line than in ψ.
    let numbers = if mesh.IsSheared then Array.init mesh.Lines float else mesh.Positions

    let central: float[] = Array.zeroCreate (Stencils.Width * stride)
    let upwind: float[] = Array.zeroCreate (Stencils.Width * stride)

    /// Adds half of the difference that is biased towards higher lines (1) or lower ones (−1). It is divided by the
    /// same difference of ψ, which makes it exact for what is linear in ψ however the lines lie.
    let addBiased (direction: int) (line: int) : unit =
        let ahead = if direction > 0 then last - line else line

        if ahead > 0 then
            let behind = min (Stencils.Reach - 1) (min (last - ahead) (ahead - 1))
            // Without a shear, an outer line takes a third point, which is exact for a quadratic cost.
            let taken = if mesh.IsSheared then behind + 1 else min ahead (max 2 (behind + 1))
            let first, final = if direction > 0 then line - behind, line + taken else line - taken, line + behind
            let weights = (Lagrange.through numbers first final numbers[line]).Slope
            let spacing = weights |> Array.mapi (fun k weight -> weight * mesh.Positions[first + k]) |> Array.sum

            for k in 0 .. weights.Length - 1 do
                let place = (first + k - line + Stencils.Reach) * stride + line
                central[place] <- central[place] + 0.5 * weights[k] / spacing
                upwind[place] <- upwind[place] + 0.5 * float direction * weights[k] / spacing

    let row (value: int -> float) : float[] = Array.init stride (fun place -> value (min place last))

    let shear (line: int) : float =
        let first = Math.Clamp(line - Stencils.Reach, 0, last + 1 - Stencils.Width)
        let near = Lagrange.through numbers first (first + Stencils.Width - 1) numbers[line]

        near.Apply(near.Slope, ReadOnlySpan mesh.CentreRow)
        / near.Apply(near.Slope, ReadOnlySpan mesh.Positions)

    do
        for line in 0..last do
            addBiased 1 line
            addBiased -1 line

    /// A difference takes up to so many lines on each side.
    static member Reach: int = 3

    static member Width: int = 7

    /// A row for each of those lines, with its weight in the central difference at every line.
    member _.Central: float[] = central

    /// Added to Central these bias it towards higher positions, and subtracted towards lower ones.
    member _.Upwind: float[] = upwind

    /// The derivative of the centre in ψ. At a fixed z, ∂_ψ is the one across the lines less this times ∂_z.
    member val Shears: float[] = row shear
