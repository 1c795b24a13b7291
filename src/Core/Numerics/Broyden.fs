/// Broyden's method, for a few equations of which each value is dear.
module internal AssetPricing.Broyden

open System
open MathNet.Numerics.LinearAlgebra

/// The equations here take under ten steps, so this many mean that they have no root.
[<Literal>]
let private MostSteps = 40

/// A point at which every miss is within the accuracy, and what was found there. None if there is no such point. The
/// first Jacobian is given by rows.
let solve
    (misses: float[] -> Result<float[] * 'Found, ModelError>)
    (jacobian: float[][])
    (accuracy: float)
    (start: float[])
    (atStart: float[] * 'Found)
    : Result<(float[] * 'Found) option, ModelError> =
    let rec improve (point: float[]) (miss: float[], found: 'Found) (slopes: float[][]) (left: int) =
        if miss |> Array.forall (fun value -> abs value < accuracy) then
            Ok(Some(point, found))
        elif left = 0 || not (Array.forall Double.IsFinite miss) then
            Ok None
        else
            let step = CreateMatrix.DenseOfRowArrays(slopes).Solve(-CreateVector.DenseOfArray miss).ToArray()
            let next = Array.map2 (+) point step
            let squared = step |> Array.sumBy (fun change -> change * change)

            let update (row: float[]) (after: float) =
                Array.map2 (fun old change -> old + after * change / squared) row step

            misses next
            |> Result.bind (fun (after, there) ->
                improve next (after, there) (Array.map2 update slopes after) (left - 1))

    improve start atStart jacobian MostSteps
