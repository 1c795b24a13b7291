using System.Collections.Concurrent;
using Microsoft.FSharp.Core;

namespace AssetPricing.Plugins;

/// <summary>An agent of the economy.</summary>
/// <param name="RiskAversion">Absolute, per unit of currency.</param>
/// <param name="Endowment">β: the endowment's volatility is β·W.</param>
/// <param name="Position">Shares held at the start.</param>
public sealed record AgentParameters(double RiskAversion, double Endowment, double Position);

/// <summary>A long-run equilibrium.</summary>
/// <param name="Turnover">Shares traded a day.</param>
/// <param name="StateStd">The standard deviation of the first agent's imbalance, in shares.</param>
/// <param name="ReturnStd">The standard deviation of the expected return, in currency a day.</param>
/// <param name="WelfareLoss">What both agents truly lose, in currency a day.</param>
public sealed record LongRunFigures(double Turnover, double StateStd, double ReturnStd, double WelfareLoss);

/// <summary>One case of an experiment: its economy and cost, after any calibration.</summary>
public sealed class StageContext
{
    internal StageContext() { }

    /// <summary>The cost's name in the experiment.</summary>
    public string CaseName { get; internal init; } = "";

    /// <summary>The whole market, as the core takes it, for anything that a script can do.</summary>
    /// <exception cref="InvalidOperationException">
    /// No stage has <see cref="IPanelSettings.NeedsAverageStock"/>.
    /// </exception>
    public Market Market
    {
        get =>
            field ?? throw new InvalidOperationException("No stage needs the average stock, so none was calibrated.");
        internal init;
    }

    /// <summary>
    /// The same market, with a tax's revenue and the loss that it adds on the value that is really traded. The mean
    /// price times the mean volume is not that value.
    /// </summary>
    public Market ValuedMarket => field ??= MarketModule.withPaid(Paid, Market);

    /// <summary>The cost under which the agents trade, with its scale and any existing tax.</summary>
    public TradingCost Cost => field ??= new(Market.TaxedCost);

    /// <summary>The same without the existing tax.</summary>
    public TradingCost UntaxedCost => field ??= ExistingTax.Mean > 0 ? new(Market.UntaxedCost) : Cost;

    /// <summary>The stated or calibrated factor on the cost's shape.</summary>
    public double CostScale { get; internal init; } = 1;

    /// <summary>The tax that the market already bears. Both rates are zero if there is none.</summary>
    public TaxRates ExistingTax => Market.Tax;

    /// <summary>κ: the rate at which trading needs fade, a day. Zero for the paper's permanent needs.</summary>
    public double NeedReversion => Market.NeedReversion;

    /// <summary>The share of the observed volume that pays no tax. The agents trade the rest.</summary>
    public double ExemptShare => Market.ExemptShare;

    /// <summary>The share of each trading need that is a mistaken belief.</summary>
    public double SpeculativeShare => Market.SpeculativeShare;

    /// <summary>The volatility of price changes, in currency per √day.</summary>
    public double Volatility => Economy.Volatility;

    /// <summary>The supply, in shares.</summary>
    public double Shares => Economy.Shares;

    /// <summary>The price at the start, in currency.</summary>
    public double Price => Economy.Price;

    /// <summary>The agents.</summary>
    public IReadOnlyList<AgentParameters> Agents =>
        [
            .. Economy.Agents.Zip(EconomyModule.initialPositions(Economy), (agent, position) =>
                new AgentParameters(agent.RiskAversion, agent.Endowment, position)
            ),
        ];

    /// <summary>The market's rows, if it came from a file or a data source.</summary>
    public IReadOnlyList<PriceRow> Prices { get; internal init; } = [];

    /// <summary>The experiment's seed, from which all randomness should come.</summary>
    public long Seed { get; internal init; }

    /// <summary>Trading days in a year.</summary>
    public double DaysPerYear { get; internal init; }

    /// <summary>A stock that pays dividends for ever, at the experiment's yield and holding period.</summary>
    public Horizon Perpetuity { get; internal init; } = null!;

    /// <summary>Set when the user interrupts the run.</summary>
    public CancellationToken Cancellation { get; internal init; }

    /// <summary>The market's agents and stock.</summary>
    public Economy Economy => Market.Economy;

    /// <summary>How the case was calibrated. Null if the experiment states an economy.</summary>
    public CaseCalibration? Calibration { get; internal init; }

    /// <summary>The market's stocks. Null without a market, or if no stage has <see cref="IPanelSettings"/>.</summary>
    public MarketStocks? Stocks { get; internal init; }

    /// <summary>The currency of the prices, such as USD or GBp, if it is known.</summary>
    public string? Currency { get; internal init; }

    /// <summary>
    /// What the experiment states of any calibration: the cost, the targets and the speculative share.
    /// </summary>
    internal (CostRecipe Cost, Targets Targets, double SpeculativeShare)? Stated { get; init; }

    /// <summary>The values of <see cref="Once"/>, by their type.</summary>
    internal ConcurrentDictionary<Type, object> Kept { get; init; } = new();

    internal PaidMultiples Paid { get; init; } = PaidMultiples.None;

    internal SolvedEquilibria Equilibria { get; init; } = new();

    internal Action<double> Progress { get; init; } = _ => { };

    /// <summary>Where this stage of this case may keep a checkpoint.</summary>
    internal string? CheckpointFile { get; init; }

    private CaseCalibration Calibrated => Calibration ?? throw NoCalibration();

    /// <summary>An amount as people type it, such as pounds, in the unit of the prices, such as pence.</summary>
    public double InUnitOfPrices(double amount) =>
        Currency is null ? amount : amount / AssetPricing.Currency.inMainUnit(Currency);

    /// <summary>Reports the share of the stage that is done, and stops the stage if the user interrupted it.</summary>
    public void ReportProgress(double fraction)
    {
        Cancellation.ThrowIfCancellationRequested();
        Progress(fraction);
    }

    /// <summary>The long-run equilibrium of these agents under any cost. Their needs fade as in the case.</summary>
    /// <exception cref="ModelFailure">There are more than two agents, or the solver did not converge.</exception>
    public LongRunFigures SolveLongRun(TradingCost cost)
    {
        var market = cost == Cost ? Market : MarketModule.withCost(cost.Core, MarketModule.withTax(Tax.none, Market));
        var solved = MarketModule.longRun(market).OrFail();
        return new(solved.Turnover, solved.ImbalanceStd, solved.ReturnStd, solved.WelfareLoss);
    }

    /// <summary>The long run under <see cref="Cost"/>, which is solved once for all stages.</summary>
    /// <exception cref="ModelFailure">There are more than two agents, or the solver did not converge.</exception>
    public LongRunSolution ObservedLongRun() => MarketModule.longRun(Market).OrFail();

    /// <summary>The same under <see cref="UntaxedCost"/>.</summary>
    /// <exception cref="ModelFailure">There are more than two agents, or the solver did not converge.</exception>
    public LongRunSolution UntaxedLongRun() => MarketModule.longRun(Market.Untaxed).OrFail();

    /// <summary>
    /// E: a tax that doubles the cost of a share, any existing tax included, multiplies turnover by 2^E. Null if
    /// nobody trades at either cost, or if the doubled one cannot be solved.
    /// </summary>
    /// <exception cref="ModelFailure">The case has no long run.</exception>
    public double? VolumeElasticity()
    {
        ObservedLongRun();
        return MarketModule.volumeElasticity(Market) is { IsOk: true } found ? found.ResultValue : null;
    }

    /// <summary>
    /// The mean marginal cost of a share traded, without tax, as a fraction of the price. Null if nobody trades.
    /// </summary>
    /// <exception cref="ModelFailure">The case has no long run.</exception>
    public double? ShareCost() =>
        ObservedLongRun() is { Turnover.Value: > 0 } solved
            ? (LongRun.costOfShare(Market, solved.Steady) / Price) - ExistingTax.Mean
            : null;

    /// <summary>The shares a day that are traded beside the agents' and pay no tax. Null if there are none.</summary>
    /// <exception cref="ModelFailure">The case has no long run.</exception>
    public double? ExemptTurnover() => ExemptShare > 0 ? LongRun.exemptTurnover(Market).OrFail() : null;

    /// <summary>The case that the same rules give for other figures and assumptions.</summary>
    /// <param name="figures">The market to match.</param>
    /// <param name="settings">Its cost of a share and its ratio of risk aversions are taken.</param>
    /// <param name="volumeElasticity">Null for permanent needs.</param>
    /// <exception cref="InvalidOperationException">The case has no <see cref="Calibration"/>.</exception>
    /// <exception cref="ModelFailure">They cannot be matched.</exception>
    public StageContext Recalibrated(MarketFigures figures, Targets settings, double? volumeElasticity)
    {
        var fitted = Calibrated.Fit(figures, settings, volumeElasticity);
        return With(fitted, fitted == Market ? Equilibria : new());
    }

    /// <summary>Several assets, each with this case's cost at a scale of its own, and permanent needs.</summary>
    /// <exception cref="InvalidOperationException">The case has no <see cref="Calibration"/>.</exception>
    /// <exception cref="ModelFailure">They cannot be matched, or not under this cost.</exception>
    public AssetMarket CalibrateAssets(PanelFigures figures) =>
        CalibrateAssets(figures, figures.Markets.Select(_ => Calibrated.Settings.ShareCost));

    /// <summary>The same with each asset's own cost of a share, as a fraction of its price.</summary>
    /// <exception cref="InvalidOperationException">The case has no <see cref="Calibration"/>.</exception>
    /// <exception cref="ModelFailure">They cannot be matched, or not under this cost.</exception>
    public AssetMarket CalibrateAssets(PanelFigures figures, IEnumerable<double> shareCosts) =>
        new(
            figures,
            TargetsModule.withRiskAversionRatio(Calibrated.Settings.RiskAversionRatio, TargetsModule.paper),
            [.. shareCosts],
            UntaxedCost.Core,
            Cancellation
        );

    /// <summary>
    /// Stocks that are each a market of their own, under this case's shape of cost and the experiment's calibration.
    /// Ctrl-C stops its solves.
    /// </summary>
    /// <exception cref="InvalidOperationException">The experiment states an economy.</exception>
    /// <exception cref="ModelFailure">A stock has no cost, or none is traded.</exception>
    public Costing CalibrateStocks(IEnumerable<TradedStock> stocks)
    {
        var (cost, targets, speculativeShare) = Stated ?? throw NoCalibration();
        return CostingModule
            .ofRecipe(Cancellation.ThrowIfCancellationRequested, speculativeShare, targets, cost, Perpetuity, stocks)
            .OrFail();
    }

    /// <summary>
    /// One value of each type for this stage and case, so that a run need not repeat the work of its check. A failure
    /// is kept too.
    /// </summary>
    public T Once<T>(Func<T> compute) => ((Lazy<T>)Kept.GetOrAdd(typeof(T), new Lazy<T>(compute))).Value;

    /// <summary>The prices of any market, which are solved once for all stages. Ctrl-C stops it.</summary>
    /// <param name="horizon">How long the stock lives.</param>
    /// <param name="market">By default the case's.</param>
    /// <param name="tolerance">By default the method's own.</param>
    /// <param name="method">By default the automatic choice.</param>
    /// <exception cref="ModelFailure">The method does not cover the market, or has no answer.</exception>
    public Solution Solve(Horizon horizon, Market? market = null, double? tolerance = null, Method? method = null) =>
        Equilibria.Solve(method ?? MethodModule.automatic, market ?? Market, horizon, tolerance, Cancellation).OrFail();

    /// <summary>What replacing the case's tax by another does to the price, by both methods.</summary>
    /// <param name="rates">The new tax.</param>
    /// <param name="effect">Its effect in the long run, from <c>taxEffect</c> on <see cref="ValuedMarket"/>.</param>
    /// <param name="tolerance">For each perpetual solve. By default the method's own.</param>
    public PriceEffects PriceEffectsOf(TaxRates rates, TaxEffect effect, double? tolerance = null) =>
        PriceEffects.Of(this, rates, effect, tolerance);

    /// <summary>
    /// Turnover and revenue on each of some days from the news of a market's changes. Ctrl-C stops it.
    /// </summary>
    /// <exception cref="ModelFailure">The market has no long run, or does not settle.</exception>
    public Transition SolveTransition(Market market, int days) =>
        TransitionSolver.solve(Cancellation.ThrowIfCancellationRequested, days, market).OrFail();

    /// <summary>The equilibrium over a finite horizon.</summary>
    /// <exception cref="ModelFailure">The solver does not cover the problem, or has no answer to it.</exception>
    public FiniteHorizonSolution SolveFiniteHorizon(FiniteHorizonProblem problem) => problem.Solve(this);

    /// <summary>
    /// Statistics of a long-run equilibrium on the experiment's Brownian paths, and the first few paths.
    /// </summary>
    /// <exception cref="ModelFailure">There are too many days or paths.</exception>
    public (SimulationSummary Summary, IReadOnlyList<LongRunPath> Kept) Simulate(
        LongRunSolution equilibrium,
        int days,
        int paths,
        int kept
    )
    {
        var simulated = Simulation
            .summarise(equilibrium.Market, equilibrium.Steady, days, paths, Seed, kept, ReportProgress)
            .OrFail();
        return (simulated.Item1, simulated.Item2);
    }

    /// <summary>Works on items in parallel, on the threads that the user allows, and keeps their order.</summary>
    public IReadOnlyList<TResult> Map<T, TResult>(IEnumerable<T> items, Func<T, TResult> work) =>
        Parallel.map(FuncConvert.FromFunc(work), items.ToArray());

    /// <summary>W at a time in days, on the path with this index. All stages see the same paths.</summary>
    public double Brownian(int path, double time) => new BrownianPath(Seed, path).At(time);

    /// <summary>The same case with another market.</summary>
    internal StageContext With(Market other, SolvedEquilibria equilibria) =>
        new()
        {
            CaseName = CaseName,
            Market = other,
            CostScale = other.Values.Fit?.Value.Cost.Scale ?? CostScale,
            Equilibria = equilibria,
            Calibration = Calibration,
            Prices = Prices,
            Paid = Paid,
            Stocks = Stocks,
            Currency = Currency,
            Stated = Stated,
            Seed = Seed,
            DaysPerYear = DaysPerYear,
            Perpetuity = Perpetuity,
            Cancellation = Cancellation,
            Progress = Progress,
            CheckpointFile = CheckpointFile,
        };

    private static InvalidOperationException NoCalibration() => new("An economy has no calibration.");
}
