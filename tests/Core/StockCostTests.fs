module AssetPricing.Tests.StockCostTests

open System
open System.Globalization
open System.IO
open Xunit
open AssetPricing

let private spreads = Environment.GetEnvironmentVariable "ASSET_PRICING_SPREADS"

/// A test of the estimator's own test files. It is skipped unless their folder is named.
type SpreadsTheoryAttribute() as this =
    inherit TheoryAttribute()

    do
        if String.IsNullOrEmpty spreads then
            this.Skip <- "ASSET_PRICING_SPREADS is not set."

/// The formula's benchmark: a volatility of 2% and 40 million dollars a day.
let private benchmark =
    TradedStock.ofFigures
        "B"
        {
            MeanPrice = 40.0
            MeanReturn = 0.01
            Volatility = 0.8
            Shares = nan
            Turnover = 1e6
        }

let private estimated (dollarRate: float) (stock: TradedStock) : TradedStock =
    TradedStock.estimateCosts dollarRate [ stock ] |> orFail |> Array.exactlyOne

let private has (source: CostSource) (tolerance: float) (cost: float) (stock: TradedStock) =
    Assert.Equal(source, stock.CostSource.Value)
    close tolerance cost stock.ShareCost.Value

/// Bars of ten trades each, at either side of a random walk.
let private bars (spread: float) (days: int) =
    let random = Random 1

    let day (mid: float) _ =
        let mids = Array.scan (fun at _ -> at * exp (0.02 * (random.NextDouble() - 0.5))) mid [| 1..9 |]
        let trades = mids |> Array.map (fun at -> at * (1.0 + spread * (float (random.Next 2) - 0.5)))
        (trades[0], Array.max trades, Array.min trades, Array.last trades), Array.last mids

    Array.mapFold day 40.0 [| 1..days |] |> fst

[<Fact>]
let ``the invariance formula has its constants at the benchmark, and falls with the cube root of the dollars`` () =
    estimated 1.0 benchmark |> has CostSource.Invariance 1e-12 14.16e-4
    estimated 8.0 benchmark |> has CostSource.Invariance 1e-12 7.08e-4

[<Fact>]
let ``quotes come before bars, and a stated cost before both`` () =
    let quoted = benchmark |> TradedStock.withQuotedSpread 0.002 |> TradedStock.withBars (bars 0.02 1000)
    estimated 1.0 quoted |> has CostSource.Quotes 1e-12 22.08e-4
    quoted |> TradedStock.withShareCost 0.003 |> estimated 1.0 |> has CostSource.Stated 0.0 0.003

[<Fact>]
let ``bars give a wide spread, and a narrow one is left to the formula`` () =
    benchmark
    |> TradedStock.withBars (bars 0.02 2000)
    |> estimated (1.0 / 27.0)
    |> has CostSource.Edge 0.05 136.24e-4

    benchmark
    |> TradedStock.withBars (bars 1e-4 2000)
    |> estimated 1.0
    |> has CostSource.Invariance 1e-12 14.16e-4

[<SpreadsTheory; InlineData("ohlc.csv", 0.0101849034905478); InlineData("ohlc-miss.csv", 0.01013284969780197)>]
let ``EDGE gives its authors' values`` (file: string, expected: float) =
    let barOf (line: string) : Edge.Bar =
        let cells =
            line.Split ','
            |> Array.map (fun cell -> if cell = "" then nan else Double.Parse(cell, CultureInfo.InvariantCulture))

        { Open = cells[0]; High = cells[1]; Low = cells[2]; Close = cells[3] }

    let found = File.ReadAllLines(Path.Combine(spreads, file))[1..] |> Array.map barOf |> Edge.estimate
    close 1e-10 expected (sqrt found.Value.Value)

[<Fact>]
let ``a stock counts for its own days, at the prices that were paid`` () =
    let stock =
        TradedStock.ofSeries
            {
                Name = "A"
                Shares = 100.0
                Prices = [| nan; 10.0; nan; 20.0 |]
                Volumes = [| nan; 1.0; nan; 3.0 |]
            }
        |> orFail

    close 1e-12 (70.0 / 4.0) stock.ValueTraded
    close 1e-12 (3000.0 / 4.0) stock.MarketValue.Value
    close 1e-12 1500.0 stock.ListedValue.Value

[<Fact>]
let ``a stock of one day borrows the others' volatility, and alone it cannot be estimated`` () =
    let brief =
        TradedStock.ofSeries { Name = "A"; Shares = nan; Prices = [| 40.0 |]; Volumes = [| 1e6 |] }
        |> orFail

    (TradedStock.estimateCosts 1.0 [ brief; benchmark ] |> orFail)[0]
    |> has CostSource.Invariance 1e-12 14.16e-4

    TradedStock.estimateCosts 1.0 [ brief ] |> rejects "no volatility"

[<Fact>]
let ``a series must have positive prices and as many volumes`` () =
    TradedStock.ofSeries { Name = "A"; Shares = 1.0; Prices = [| 1.0; -1.0 |]; Volumes = [| 1.0; 1.0 |] }
    |> rejects "price of A"

    TradedStock.ofSeries { Name = "A"; Shares = 1.0; Prices = [| 1.0 |]; Volumes = [||] }
    |> rejects "number of volumes of A"

[<Fact>]
let ``faulty opens show no spread`` () =
    let faulty =
        bars 1e-4 500
        |> Array.mapi (fun day (opening, high, low, close) ->
            if day % 3 = 0 then 1.05 * high, 1.05 * high, low, close else opening, high, low, close)

    benchmark
    |> TradedStock.withBars faulty
    |> estimated 1.0
    |> has CostSource.Invariance 1e-12 14.16e-4

[<Fact>]
let ``bars that show twenty times the formula's spread are not believed`` () =
    benchmark
    |> TradedStock.withBars (bars 0.02 2000)
    |> estimated 1.0
    |> has CostSource.Invariance 1e-12 14.16e-4

[<Fact>]
let ``the volatility solves its equation, so one wild return hardly moves it`` () =
    let returns =
        Array.append (Array.init 248 (fun day -> if day % 2 = 0 then 0.01 else -0.01)) [| 4.6; -4.6 |]

    let found = StockCost.volatility returns

    close 1e-12 (found * found) (returns |> Array.averageBy (fun own -> min (own * own) (25.0 * found * found)))
    Assert.InRange(found, 0.01, 0.0112)

[<Fact>]
let ``the base year is the last twelve months of dates on which half the stocks have a row`` () =
    let days = Array.init 800 (fun day -> DateOnly(2020, 1, 1).DayNumber + day)

    let stocks =
        Array.init 800 (fun day ->
            if day < 790 then 4
            elif day < 795 then 2
            else 1)

    Assert.Equal("2021-03-06 to 2022-03-05", string (Calendar.baseYear false days stocks))
    Assert.Equal("2020-01-01 to 2022-03-05", string (Calendar.baseYear true days stocks))
