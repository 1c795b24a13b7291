// Plots the liquidity premium against the horizon for three costs, into comparative-statics.svg.
#r "nuget: AssetPricing.Core, 1.3.0"
#r "nuget: OxyPlot.Core, 2.2.0"

open System.IO
open AssetPricing
open OxyPlot

let figures =
    {
        MeanPrice = 124.11
        MeanReturn = 0.072
        Volatility = 1.88
        Shares = 2.46e11
        Turnover = 1.84e9
    }

let curve (exponent: float) =
    let market = figures |> Market.calibrate Targets.paper (Cost.power 1.0 exponent |> orFail) |> orFail
    let line = Series.LineSeries(Title = $"q = {exponent}", MarkerType = MarkerType.Circle)

    for horizon in [ 2.0; 5.0; 10.0; 20.0; 40.0; 80.0; 160.0; 320.0 ] do
        let solved = market |> Market.solve (Horizon.days horizon) |> orFail
        line.Points.Add(DataPoint(horizon, 100.0 * (solved.LiquidityPremium 250.0).Value))

    line

let plot = PlotModel(Title = "Liquidity premium under power costs", Background = OxyColors.White)
plot.Axes.Add(Axes.LogarithmicAxis(Position = Axes.AxisPosition.Bottom, Title = "Horizon (trading days)"))
plot.Axes.Add(Axes.LinearAxis(Position = Axes.AxisPosition.Left, Title = "Premium (% a year)", Minimum = 0.0))
plot.Legends.Add(Legends.Legend(LegendPosition = Legends.LegendPosition.TopLeft))

for exponent in [ 1.25; 1.5; 2.0 ] do
    plot.Series.Add(curve exponent)

File.WriteAllText("comparative-statics.svg", SvgExporter.ExportToString(plot, 720.0, 440.0, true))
printfn "Wrote comparative-statics.svg"
