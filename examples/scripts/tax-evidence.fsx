// Prints the model's figures in docs/tax-evidence.md. See docs/scripts.md to run it.
#r "nuget: AssetPricing.Core, 1.2.0"

open AssetPricing

let figures =
    {
        MeanPrice = 124.11
        MeanReturn = 0.072
        Volatility = 1.88
        Shares = 2.46e11
        Turnover = 1.84e9
    }

let calibrate (cost: float) (elasticity: float option) (existingTax: float) =
    let targets =
        Targets.paper |> Targets.withShareCost cost |> Targets.withExistingTax (Tax.onEachSide existingTax)

    let withElasticity = Option.foldBack Targets.withElasticity elasticity targets
    figures |> Market.calibrate withElasticity (Cost.power 1.0 1.5 |> orFail) |> orFail

let turnoverOf (market: Market) = (Market.longRun market |> orFail).Turnover.Value
let taxed (rate: float) (market: Market) = market |> Market.withTax (Tax.onEachSide rate)
let fall (turnover: float) = 100.0 * (1.0 - turnover / figures.Turnover)

let name (elasticity: float option) =
    elasticity |> Option.map string |> Option.defaultValue "permanent needs"

let elasticities = [ None; Some -0.75; Some -1.0; Some -1.5 ]

let falls (title: string) (costs: float list) (before: float) (after: float) =
    printfn $"{title}: the fall of taxed volume in %%, at costs of %A{costs}"

    for elasticity in elasticities do
        let row =
            [
                for cost in costs -> $"%.1f{fall (calibrate cost elasticity before |> taxed after |> turnoverOf)}"
            ]

        printfn $"""  {name elasticity}: {String.concat "  " row}"""

let costs = [ 3e-4; 5e-4; 0.001; 0.0025 ]
falls "France" costs 0.0 0.001
falls "China" [ 0.001; 0.003; 0.005 ] 0.003 0.005

// Today 15% of the trading is taxed, at 0.3% on buyers. The rest does not react.
printfn "France at 0.2%%: the fall of all volume, the share that is taxed, and the revenue on 1,150 billion traded"

for elasticity in [ -0.75; -1.0; -1.5 ] do
    for cost in costs do
        let today = calibrate cost (Some elasticity) 0.0015
        let taxedAt (rate: float) = 0.15 * turnoverOf (taxed rate today) / figures.Turnover
        let after, before = 0.85 + taxedAt 0.001, 0.85 + taxedAt 0.0
        let share = taxedAt 0.001 / after
        printf $"  {elasticity}, {cost}: %.1f{100.0 * (1.0 - after / before)}  %.1f{100.0 * share}"
        printfn $"  %.0f{0.002 * share * 1.15e6} million"

printfn "Volume that is left in %%, at a cost of 5 bp: the model, then the formula"

for elasticity in [ -0.75; -1.0; -1.5 ] do
    let untaxed = calibrate 5e-4 (Some elasticity) 0.0

    for rate in [ 2e-4; 5e-4; 0.001; 0.0025 ] do
        let left = 100.0 - fall (taxed rate untaxed |> turnoverOf)
        printfn $"  {elasticity}, {rate}: %.2f{left}  %.2f{100.0 * (1.0 + rate / 5e-4) ** elasticity}"

    let peak = (Market.taxCurve 0.0 untaxed |> orFail).MostRevenue.Value
    printfn $"  {elasticity}: revenue peaks at %.4f{100.0 * peak.Rate}%%"

printfn "The best rate, by the share of the need that is mistaken"

for cost, elasticity in [ 0.0025, -0.75; 0.0025, -1.0; 0.0025, -1.5; 0.001, -1.0; 0.005, -1.0 ] do
    let untaxed = calibrate cost (Some elasticity) 0.0
    printfn $"  cost {cost}, elasticity {elasticity}"

    for share in [ 0.24; 0.3 ] do
        let best =
            (untaxed |> Market.withSpeculativeShare share |> Market.taxCurve 0.0 |> orFail).BestWelfare.Value

        let withoutMistake (agent: Agent) = { agent with Endowment = (1.0 - share) * agent.Endowment }
        let agents = List.map withoutMistake untaxed.Economy.Agents
        let sober = untaxed |> Market.withEconomy { untaxed.Economy with Agents = agents }
        printf $"    {share}, which causes %.1f{fall (turnoverOf sober)}%% of volume: "
        printfn $"%.4f{100.0 * best.Rate}%%, which takes %.1f{fall best.Turnover}%% of it"

printfn "The change of the price in %%: capitalised, in equilibrium, and that of the volatility"

let priceEffects (title: string) (dividendYield: float) (cost: float) (before: float) (after: float) =
    let forEver = Horizon.perpetual dividendYield 250.0
    let market = calibrate cost (Some -1.0) before
    let solve (market: Market) = Market.solve forEver market |> orFail
    let effect = Market.taxEffect (Tax.onEachSide after) market |> orFail
    let capitalised = PriceEffect.capitalised forEver effect |> orFail

    let equilibrium =
        PriceEffect.inEquilibrium forEver (solve market) (solve (taxed after market)) |> orFail

    let percent (change: Estimate) = $"%.2f{100.0 * change.Value}"
    printf $"  {title}: {percent capitalised.PriceChange}  {percent equilibrium.PriceChange}"
    printfn $"  {percent equilibrium.VolatilityChange.Value}"

priceEffects "Sweden" 0.03 0.0025 0.0 0.005
priceEffects "China 2007" 0.03 0.0025 0.001 0.003
priceEffects "France" 0.03 0.0025 0.0 0.001

for dividendYield, cost in [ 0.02, 0.0025; 0.05, 0.0025; 0.03, 5e-4; 0.03, 0.005 ] do
    priceEffects $"France, yield {dividendYield}, cost {cost}" dividendYield cost 0.0 0.001
