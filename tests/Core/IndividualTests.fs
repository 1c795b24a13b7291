module AssetPricing.Tests.IndividualTests

open Xunit
open AssetPricing

/// The frictionless position is μ/(γσ²) = 100 shares, and γσ² = 0.004.
let private constant: TradingProblem =
    {
        Horizon = 10.0
        RiskAversion = 1e-3
        InitialPosition = 20.0
        ExpectedReturn = fun _ _ -> 0.4
        Volatility = fun _ _ -> 2.0
        EndowmentVolatility = fun _ _ -> 0.0
    }

/// With it the agent trades at the speed √(γσ²/λ) = 0.2 a day.
let private quadratic: Cost = power 0.1 2.0

let private solve (cost: Cost) (problem: TradingProblem) : TradingPolicy = Individual.solve 1e-4 cost problem |> orFail

/// The closed form of linear-quadratic tracking: the rate is k·tanh(k(T − t)) times the gap, and Y is λ times that.
[<Theory; InlineData 0.0; InlineData 30.0>]
let ``under a quadratic cost the agent trades towards the frictionless position at a hyperbolic tangent``
    (endowment: float)
    =
    let policy = solve quadratic { constant with EndowmentVolatility = fun _ w -> endowment * w }
    let expected = 0.1 * 0.2 * tanh 2.0 * 80.0
    near (3.0 * policy.Error) expected policy.InitialMarginalCost
    Assert.InRange(policy.Error, 0.0, 2e-4 * expected)
    close 5e-4 (0.2 * tanh 1.2 * (50.0 - 0.75 * endowment)) (policy.TradingRate(4.0, 1.5, 50.0) |> orFail)

/// The integral of that rate: the gap is 80·cosh(k(T − t))/cosh(kT).
[<Fact>]
let ``the position approaches a constant target along a hyperbolic cosine`` () =
    let positions = (solve quadratic constant).Simulate(BrownianPath(1L, 0), 100) |> orFail

    positions
    |> Array.iteri (fun k -> near 0.02 (100.0 - 80.0 * cosh (2.0 - 0.02 * float k) / cosh 2.0))

/// The closed form for a target that drifts by m = 5 shares a day: Y = λm(1 − 1/cosh(kT)).
[<Fact>]
let ``the agent aims ahead of a moving target`` () =
    let policy =
        solve
            quadratic
            { constant with
                InitialPosition = 100.0
                ExpectedReturn = fun time w -> 0.4 + 0.02 * time + 0.03 * w
            }

    close 1e-4 (0.1 * 5.0 * (1.0 - 1.0 / cosh 2.0)) policy.InitialMarginalCost

/// By hand: Y = γσ²T·gap = 0.04·gap, which reaches the spread of 0.4 at a gap of 10 shares.
[<Theory; InlineData(20.0, 90.0); InlineData(95.0, 95.0); InlineData(300.0, 110.0)>]
let ``under a proportional cost the agent trades once, until the gain to the horizon equals the cost``
    (start: float, held: float)
    =
    let policy = solve (proportional 0.4) { constant with InitialPosition = start }
    close 1e-4 (0.04 * (100.0 - held)) policy.InitialMarginalCost
    Assert.All(policy.Simulate(BrownianPath(1L, 0), 20) |> orFail, near 0.1 held)

[<Fact>]
let ``at the equilibrium's return and volatility an agent chooses the equilibrium's trades`` () =
    // With equal risk aversions the return is the frictionless one.
    let economy =
        { Paper.economy 0.0 with Agents = [ agent 2e-13 2e10; agent 2e-13 -2e10 ] } |> startingAt 1.5e11

    let market = onGrid (marketOver 20.0 economy Paper.threeHalvesCost)

    let policy =
        solve
            Paper.threeHalvesCost
            {
                Horizon = 20.0
                RiskAversion = 2e-13
                InitialPosition = 1.5e11
                ExpectedReturn = fun _ _ -> market.Initial.Return
                Volatility = fun _ _ -> 1.88
                EndowmentVolatility = fun _ w -> 2e10 * w
            }

    close 2e-4 market.Initial.MarginalCosts[0] policy.InitialMarginalCost
    let path = BrownianPath(2L, 0)

    Array.iter2
        (fun at -> close 2e-4 at.Positions[0])
        (market.Simulate(path, 40) |> orFail)
        (policy.Simulate(path, 40) |> orFail)

[<Fact>]
let ``invalid problems and points are refused`` () =
    let attempt = Individual.solve 1e-4 quadratic
    attempt { constant with Horizon = 0.0 } |> rejects "horizon is 0"
    attempt { constant with RiskAversion = -1.0 } |> rejects "risk aversion is -1"
    attempt { constant with Volatility = fun _ _ -> 0.0 } |> rejects "volatility at the start is 0"
    attempt { constant with ExpectedReturn = fun _ w -> sqrt w } |> rejects "finite"
    let policy = solve quadratic constant
    policy.MarginalCost(11.0, 0.0, 50.0) |> rejects "time is 11"
    policy.MarginalCost(1.0, nan, 50.0) |> rejects "W is NaN"
    policy.MarginalCost(1.0, 0.0, 1e9) |> rejects "outside the region"
    policy.Simulate(BrownianPath(1L, 0), 0) |> rejects "number of steps is 0"
