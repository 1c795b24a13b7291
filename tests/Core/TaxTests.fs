module AssetPricing.Tests.TaxTests

open Xunit
open AssetPricing

let private untaxed (cost: Cost) : Market = Market.create (Paper.economy 2.33e10) cost

let private taxed (perShare: float) (market: Market) : TaxEffect =
    Market.taxEffect (Tax.onEachSide (perShare / 124.8)) market |> orFail

/// Turnover and the losses with and without the tax come from a prototype of the long-run equation, and the price from
/// a prototype grid. Both sides pay 0.124 a share.
[<Fact>]
let ``a tax has the reference turnover, welfare loss and prices`` () =
    let outcome = taxed 0.124 (untaxed Paper.threeHalvesCost)
    close 2e-7 1.5629215e9 outcome.After.Turnover.Value
    close 2e-7 1.7536835e9 outcome.After.WelfareLoss.Value
    close 2e-7 (0.248 * 1.5629215e9) outcome.After.Revenue.Value
    close 2e-5 (1.7536835e9 - 1.3360197e9 - 0.248 * 1.5629215e9) (0.0 - outcome.NetWelfare.Value)

    close 1e-4 -0.0367928 (onGrid (outcome.After.Market.Over 20.0)).Initial.PriceAdjustment

/// The envelope theorem: each of the two agents pays the tax on every share traded.
[<Theory; ClassData(typeof<AllCosts>)>]
let ``the welfare loss grows with the tax on a share at twice the turnover`` (cost: string) =
    let market = untaxed (costNamed cost)
    let loss (perShare: float) = (taxed perShare market).After.WelfareLoss.Value
    close 1e-5 (2.0 * (taxed 0.2 market).After.Turnover.Value) ((loss 0.201 - loss 0.199) / 0.002)

[<Theory; ClassData(typeof<AllCosts>)>]
let ``no tax changes nothing, and a higher one lowers turnover and wastes more`` (cost: string) =
    let market = untaxed (costNamed cost)
    let outcomes = [ 0.0; 0.01; 0.3; 5.0 ] |> List.map (fun perShare -> taxed perShare market)

    Assert.Equal(
        (outcomes[0].Before.Turnover.Value, 0.0, 0.0),
        (outcomes[0].After.Turnover.Value, outcomes[0].After.Revenue.Value, (0.0 - outcomes[0].NetWelfare.Value))
    )

    for lower, higher in List.pairwise outcomes do
        Assert.True(
            higher.After.Turnover.Value < lower.After.Turnover.Value
            && (0.0 - higher.NetWelfare.Value) > (0.0 - lower.NetWelfare.Value)
        )

[<Fact>]
let ``a market without trade pays no tax`` () =
    let outcome = Market.create (Paper.economy 0.0) Paper.threeHalvesCost |> taxed 0.1
    Assert.Equal((0.0, 0.0), (outcome.After.Revenue.Value, (0.0 - outcome.NetWelfare.Value)))

[<Fact>]
let ``a rate outside zero to one is refused`` () =
    for rate in [ -0.01; 1.5; nan ] do
        Market.taxEffect (Tax.onEachSide rate) (untaxed Paper.quadraticCost) |> rejects "tax rate"
