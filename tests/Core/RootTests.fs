module AssetPricing.Tests.RootTests

open Xunit
open AssetPricing

[<Fact>]
let ``a bracketed root is found to the last digits`` () =
    close 1e-14 (sqrt 2.0) (Roots.between (fun x -> x * x - 2.0) 3.0 0.0).Value

[<Theory; InlineData 1e-200; InlineData 1.0; InlineData 1e200>]
let ``a positive root is found however far it is from the guess`` (root: float) =
    close 1e-11 root (Roots.positiveRoot (fun x -> log x - log root) 3.0).Value

[<Fact>]
let ``a root that is not found is no result`` () =
    Assert.Equal(None, Roots.between (fun x -> x * x + 1.0) -1.0 2.0)
    Assert.Equal(None, Roots.between (fun x -> if abs x < 0.5 then nan else x) -1.0 2.0)
    Assert.Equal(None, Roots.positiveRoot (fun x -> 1.0 + x) 1.0)
    Assert.Equal(None, Roots.positiveRoot (fun _ -> nan) 1.0)

[<Fact>]
let ``Broyden's method takes a Jacobian that needs pivoting`` () =
    let misses (x: float[]) = [| x[1] - 2.0; x[0] + 0.1 * x[1] ** 2.0 - 1.0 |], ()
    let start = [| 0.0; 0.0 |]

    let root, _ =
        (Broyden.solve (misses >> Ok) [| [| 0.0; 1.0 |]; [| 1.0; 0.0 |] |] 1e-12 start (misses start)
         |> orFail)
            .Value

    near 1e-10 0.6 root[0]
    near 1e-10 2.0 root[1]
