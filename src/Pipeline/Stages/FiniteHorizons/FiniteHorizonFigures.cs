using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Plugins.SolverTables;
using Outcome = AssetPricing.Plugins.CaseOutcome<AssetPricing.Pipeline.Stages.FiniteHorizons.FiniteHorizonResult>;

namespace AssetPricing.Pipeline.Stages.FiniteHorizons;

/// <summary>The paper's Figures 4 to 6, and positions, factors and training.</summary>
internal sealed class FiniteHorizonFigures(ShownStage<FiniteHorizonResult> stage, FiniteHorizonResult typical)
{
    private const int Black = 0;
    private const int Blue = 2;
    private const int Grey = 5;

    private static readonly Quantity Position = new(PositionPrefix, "Position", "shares");
    private static readonly Quantity FactorValue = new(FactorSuffix, "Factor f");

    private readonly string over = stage.Title($"over {Words.Days(typical.Horizon)}");

    public IEnumerable<Figure> All()
    {
        var rated = stage.Cases.Where(@case => @case.Table(Rates) is not null).ToList();
        var shownRates = rated.Where(
            (@case, index) => index == (rated.Count - 1) / 2 || @case.Table(NetworkRates) is not null
        );
        var isEndogenous = typical.Volatility == VolatilityMode.Endogenous;
        return
        [
            .. shownRates.Select(RateFigure),
            .. Adjustment("price-adjustment", Quantities.PriceAdjustment),
            .. isEndogenous ? Adjustment("volatility-adjustment", Quantities.VolatilityAdjustment) : [],
            .. stage.Cases.SelectMany(PositionsAndFactors),
            TrainingFigure(),
        ];
    }

    private IEnumerable<Figure> Adjustment(string file, Quantity quantity)
    {
        const string Caption = "The difference from the frictionless market, on the first Brownian path.";
        IEnumerable<(double, double)> Points(Outcome @case, string table) =>
            @case.Points(table, Quantities.Time, quantity);

        var compared = stage.Cases.Where(@case => @case.Table(GridPaths) is not null).ToList();
        var curves = stage
            .Cases.Except(compared)
            .Select(@case => new Curve(@case.Name, @case.Style, Points(@case, Paths)));
        yield return new Figure(
            $"{stage.Name}-{file}",
            $"{quantity.Label} {over}",
            Caption,
            Quantities.Time,
            quantity,
            [.. curves]
        );
        foreach (var @case in compared)
        {
            yield return new Figure(
                $"{stage.Name}-{file}-{@case.Name}",
                $"{quantity.Label} {over}, for {@case.Name}",
                $"{Caption} The networks solve a system with a finite time step.",
                Quantities.Time,
                quantity,
                [
                    new Curve("Riccati", Grey, Points(@case, RiccatiPaths)),
                    new Curve("grid", Blue, Points(@case, GridPaths)),
                    new Curve("network", Black, Points(@case, Paths)) { AsMarkers = true },
                ]
            );
        }
    }

    private Figure RateFigure(Outcome @case)
    {
        var daysLeft = @case.Points(Rates, DaysLeft, LongRunRate).Select(point => (double?)point.X).FirstOrDefault();
        var method = @case.Table(NetworkRates) is null ? @case.Result?.Solver : "grid";
        var sampled = @case.Points(NetworkRates, Quantities.Imbalance, Quantities.TradingRate);
        return new Figure(
            $"{stage.Name}-rates-{@case.Name}",
            $"Trading rates {Words.Days(daysLeft)} before the end, in the equilibrium {over}, for {@case.Name}",
            "What the first agent buys. The imbalance is their position less the frictionless one.",
            Quantities.Imbalance,
            Quantities.TradingRate,
            [
                new Curve("long run", Grey, @case.Points(Rates, Quantities.Imbalance, LongRunRate)),
                new Curve($"finite horizon, {method}", Blue, @case.Points(Rates, Quantities.Imbalance, FiniteRate)),
                new Curve("finite horizon, network", Black, sampled) { AsMarkers = true },
            ]
        );
    }

    /// <summary>Where there are more than two agents, or factors, each agent's position and each factor.</summary>
    private IEnumerable<Figure> PositionsAndFactors(Outcome @case)
    {
        Curve Column(string column, string name, int style) =>
            new(name, style, @case.Points(Paths, Quantities.Time, new Quantity(column, name)));

        var columns = @case.Table(Paths)?.Columns ?? [];
        var positions = columns.Where(column => column.StartsWith(PositionPrefix, StringComparison.Ordinal)).ToList();
        var factors = columns.Where(column => column.EndsWith(FactorSuffix, StringComparison.Ordinal)).ToList();
        if (positions.Count <= 2 && factors.Count == 0)
        {
            yield break;
        }

        yield return new Figure(
            $"{stage.Name}-positions-{@case.Name}",
            $"Positions {over}, for {@case.Name}",
            "On the first Brownian path. They add up to the supply.",
            Quantities.Time,
            Position,
            [.. positions.Select((column, style) => Column(column, $"agent {column[PositionPrefix.Length..]}", style))]
        );
        yield return new Figure(
            $"{stage.Name}-factors-{@case.Name}",
            $"Factors {over}, for {@case.Name}",
            "On the same path. A liquidity factor multiplies the trading cost by exp(f), "
                + "and a volatility factor the dividend's volatility.",
            Quantities.Time,
            FactorValue,
            [.. factors.Select((column, style) => Column(column, column[..^FactorSuffix.Length], style))]
        );
    }

    private Figure TrainingFigure()
    {
        var isInRounds = stage.Cases.Any(@case => @case.Result?.Solver == "field");
        var caption = isInRounds
            ? "Each round's loss before it is fitted, on newly drawn states. "
                + "The answer averages the late rounds, so the table's loss is usually lower."
            : "The loss on the training samples, relative to the squared size of the solution.";
        var axis = isInRounds ? Iteration with { Label = "Round" } : Iteration;
        return new Figure(
            $"{stage.Name}-training",
            $"Training {over}",
            caption,
            axis,
            RelativeLoss,
            stage.Curves(Training, Iteration, RelativeLoss)
        )
        {
            IsLogarithmic = true,
        };
    }
}
