module AssetPricing.Tests.EigenTests

open Xunit
open AssetPricing

[<Theory>]
[<InlineData(1, 1.0, 0.3)>]
[<InlineData(2, 1e-200, 0.3)>]
[<InlineData(7, 1e200, 0.3)>]
[<InlineData(9, 1.0, 0.0)>]
[<InlineData(101, 1.0, 0.3)>]
let ``eigenvectors are orthonormal, and give the matrix back`` size scale coupling =
    let entry row column =
        let shared = coupling * Noise.normal 1UL (int64 (min row column * size + max row column))
        if row = column then 1.0 + shared else shared

    let side = Square.sideOf size

    let values, vectors =
        Eigen.symmetric size (Square.init size (fun row column -> scale * entry row column))

    let columns = Square.transpose side vectors
    let rebuilt = Square.product side (Square.scaleColumns side values columns) vectors
    let products = Square.timesTransposed side vectors vectors

    for row in 0 .. size - 1 do
        for column in 0 .. size - 1 do
            near 1e-12 (entry row column) (rebuilt[row * side + column] / scale)
            near 1e-13 (if row = column then 1.0 else 0.0) products[row * side + column]
