using System.Text.Json.Nodes;
using static System.FormattableString;

namespace AssetPricing.Host.Tests;

/// <summary>A tax's revenue is on the value that is really traded, whichever price the model is matched to.</summary>
public sealed class ValueTradedTests : Sandbox
{
    private const string SharedPanels = "ASSET_PRICING_PANELS";
    private const double Rate = 0.001;
    private const double Shares = 1e9;
    private const double Price = 100;
    private const int Days = 20;

    private static readonly string[] Taxed =
    [
        "--tax",
        "0.1%",
        "--expected-return",
        "7%",
        "--json",
        "--set",
        $"costs=[{Quadratic}]",
    ];

    [Fact]
    public void Beside_an_adjusted_close_the_tax_is_on_the_raw_one()
    {
        Write("prices.csv", Rows("Close,Adj Close,Volume", day => [Close(day), 0.6 * Close(day), Volume(day)]));

        var results = Run(["run", "prices.csv", "--shares", "1bn", .. Taxed]).Exits(0).Document;

        var tax = results.Stage(0, "tax");
        IsOnTheValueTraded(tax);
        Near(Enumerable.Range(0, Days).Average(Close), results.Number("market.heldPrice"), 1e-6);
        var addedLoss = tax.Number("rows.0.welfareLoss") - tax.Number("untaxed.welfareLoss");
        Near(addedLoss, tax.Number("rows.0.revenue") + tax.Number("rows.0.deadweightLoss"), 1e-9);
        Assert.DoesNotContain("dividends", $"{results["market"]}");
    }

    [Fact]
    public void A_split_of_the_adjusted_volume_leaves_the_value_as_it_is()
    {
        double[] Cells(int day)
        {
            var split = day < Days / 2 ? 2 : 1;
            return [split * Close(day), Volume(day) / split, 0.6 * Close(day), Volume(day)];
        }

        Write("prices.csv", Rows("Close,Volume,Adj. Close,Adj. Volume", Cells));

        IsOnTheValueTraded(Run(["run", "prices.csv", "--shares", "1bn", .. Taxed]).Exits(0).Document.Stage(0, "tax"));
    }

    [Fact]
    public void A_piped_file_is_repeated_with_the_prices_that_were_paid()
    {
        Input = Rows("Close,Adj Close,Volume", day => [Close(day), 0.6 * Close(day), Volume(day)]);
        Run(["run", "-", "--shares", "1bn", "--out", "out", .. Taxed]).Exits(0);
        Input = "";

        IsOnTheValueTraded(Run("run", "out/experiment.json", "--json").Exits(0).Document.Stage(0, "tax"));
    }

    [Fact]
    public void An_adjusted_close_alone_gets_a_warning()
    {
        Write("prices.csv", Rows("Adj Close,Volume", day => [Close(day), Volume(day)]));

        var results = Run(["run", "prices.csv", "--shares", "1bn", .. Taxed]).Exits(0).Document;

        Assert.Contains("revenue comes out too low", $"{results["market"]}");
    }

    /// <summary>The revenue comes from a prototype in SciPy.</summary>
    [FactWith(SharedPanels)]
    public void The_Dow_stocks_bring_in_the_reference_revenue()
    {
        var file = Path.Combine(Environment.GetEnvironmentVariable(SharedPanels)!, "dow-2013-2017.csv");

        var results = Run("run", file, "--tax", "0.1%", "--elasticity", "-1", "--json").Exits(0).Document;

        Near(9.51e9, results.Stage(2, "tax").Number("rows.0.yearlyRevenue"), 3e-3);
        // The market value is the daily mean of the file's closes times its share counts.
        Near(5.33853e12, results.Number("market.heldPrice") * results.Number("market.shares"), 3e-3);
    }

    private static double Close(int day) => Price + day + (day % 2);

    private static double Volume(int day) => 1e6 * (2 + day);

    private static string Rows(string headings, Func<int, double[]> cells)
    {
        string Line(int day)
        {
            var monday = new DateOnly(2021, 1, 4).AddDays(7 * (day / 5));
            return $"{monday.AddDays(day % 5):O}," + string.Join(',', cells(day).Select(cell => Invariant($"{cell}")));
        }

        return string.Join('\n', Enumerable.Range(0, Days).Select(Line).Prepend($"Date,{headings}"));
    }

    private static void IsOnTheValueTraded(JsonNode tax)
    {
        var value = Enumerable.Range(0, Days).Average(day => Close(day) * Volume(day));
        var left = 1 + tax.Number("rows.0.change.turnover");
        Near(2 * Rate * left * value, tax.Number("rows.0.revenue"), 1e-6);
    }
}
