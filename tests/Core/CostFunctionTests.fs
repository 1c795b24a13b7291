module AssetPricing.Tests.CostFunctionTests

open Xunit
open AssetPricing

let private agree (tolerance: float) (exact: Cost) (numerical: Cost) (rates: float list) : unit =
    for v in rates do
        let y = exact.Marginal v
        close tolerance (exact.Value v) (numerical.Value v)
        close tolerance y (numerical.Marginal v)
        close tolerance v (numerical.Rate y)
        close tolerance (exact.Legendre y) (numerical.Legendre y)
        close tolerance (abs y) (numerical.InverseLegendre(exact.Legendre y))

[<Theory; InlineData 2.0; InlineData 1.5; InlineData 1.125; InlineData 1.01>]
let ``a power given as a function matches its closed forms`` (q: float) =
    agree 1e-9 (power 5e-6 q) (ofFunction (fun v -> 5e-6 * abs v ** q / q)) [ 1e-14; 1e-3; -1.0; 2e9; 1e20 ]

[<Fact>]
let ``a crossover whose formula cancels at small rates matches its closed forms`` () =
    let given = ofFunction (fun v -> 2e8 / 1.5 * ((1.0 + (v / 1e9) ** 2.0) ** 0.75 - 1.0))
    agree 1e-8 (crossover 2e-10 1.5 1e9) given [ 1e8; -2e9; 1e13 ]
    agree 1e-3 (crossover 2e-10 1.5 1e9) given [ 1.0; 1e5 ]

[<Fact>]
let ``rounding in a formula is never mistaken for a broken assumption`` () =
    let random = System.Random 1

    for _ in 1..100 do
        let q = 1.0 + logUniform random 0.01 1.0
        let threshold = logUniform random 1e-3 1e12

        let given =
            ofFunction (fun v -> threshold ** 2.0 / q * ((1.0 + (v / threshold) ** 2.0) ** (0.5 * q) - 1.0))

        close 1e-9 ((crossover 1.0 q threshold).Marginal threshold) (given.Marginal threshold)

/// By hand: G′(v) is 2v below 1, and 2√v above.
[<Fact>]
let ``a cost whose second derivative jumps is accepted`` () =
    let given = ofFunction (fun v -> if abs v < 1.0 then v * v else (4.0 * abs v ** 1.5 - 1.0) / 3.0)
    close 1e-9 4.0 (given.Marginal 4.0)
    close 1e-9 0.25 (given.Rate 0.5)

[<Fact>]
let ``a fixed fee is named`` () =
    Cost.ofFunction (fun v -> 0.5 + v * v) |> rejects "G(0) = 0: G(0) is 0.5"

[<Fact>]
let ``a negative or undefined cost is named`` () =
    Cost.ofFunction (fun v -> v * v - abs v) |> rejects "finite and not negative"
    Cost.ofFunction (fun v -> if abs v > 5.0 then nan else v * v) |> rejects "finite and not negative"

[<Fact>]
let ``a cap on the rate is named`` () =
    Cost.ofFunction (fun v -> if abs v > 5.0 then infinity else v * v)
    |> rejects "finite and not negative"

[<Fact>]
let ``asymmetry is named`` () =
    Cost.ofFunction (fun v -> if v > 0.0 then v * v else 2.0 * v * v) |> rejects "symmetric"
    Cost.ofFunction (fun v -> v ** 1.5) |> rejects "symmetric"

[<Fact>]
let ``a flat stretch is named`` () =
    Cost.ofFunction (fun _ -> 0.0) |> rejects "G is strictly increasing"
    Cost.ofFunction (fun v -> max 0.0 (abs v - 100.0) ** 2.0) |> rejects "G is strictly increasing"
    Cost.ofFunction (fun v -> min (v * v) 100.0) |> rejects "G is strictly increasing"

[<Fact>]
let ``concavity is named`` () = Cost.ofFunction (abs >> sqrt) |> rejects "convex"

[<Fact>]
let ``a kink is named`` () =
    Cost.ofFunction (fun v -> v * v + 50.0 * max 0.0 (abs v - 100.0)) |> rejects "differentiable"

[<Fact>]
let ``a linear part is named`` () =
    Cost.ofFunction abs |> rejects "G'(0) = 0"
    Cost.ofFunction (fun v -> 0.1 * abs v + 1e-10 * v * v) |> rejects "G'(0) = 0"

[<Fact>]
let ``a linear stretch is named`` () =
    Cost.ofFunction (fun v -> if abs v < 1.0 then v * v else 2.0 * abs v - 1.0 + max 0.0 (abs v - 10.0) ** 2.0)
    |> rejects "G' is strictly increasing"

[<Fact>]
let ``growth that is too slow is named`` () =
    Cost.ofFunction (fun v -> sqrt (1.0 + v * v) - 1.0) |> rejects "grows at most like a power"

[<Fact>]
let ``growth that is too fast is named`` () =
    Cost.ofFunction (fun v -> abs v ** 3.0) |> rejects "G'' is bounded"
    Cost.ofFunction (fun v -> cosh v - 1.0) |> rejects "G'' is bounded"

[<Fact>]
let ``an exception in the function becomes an error`` () =
    Cost.ofFunction (fun _ -> failwith "no quote") |> rejects "no quote"

[<Theory; InlineData 1e9; InlineData 1.0; InlineData 1e12>]
let ``a cost that cancels to rounding near zero is accepted, whatever the sign of what is left`` (unit: float) =
    let negative (x: float) = (1.0 + x) ** 1.5 - 1.0 - 1.5 * x
    let positive (x: float) = x - log (1.0 + x) + negative x / 3.0

    for shape, slope in [ negative, 1.5 * sqrt 2.0 - 1.5; positive, 0.5 * sqrt 2.0 ] do
        close 1e-6 (1e8 / unit * slope) ((ofFunction (fun v -> 1e8 * shape (abs v / unit))).Marginal unit)

[<Fact>]
let ``a fixed cost per trade is called that`` () =
    match Cost.ofFunction (fun v -> if v = 0.0 then 0.0 else 5.0 + abs v ** 1.5) with
    | Ok _ -> Assert.Fail "Expected a refusal."
    | Error error -> Assert.Contains("fixed cost per trade", error.Remedy)
