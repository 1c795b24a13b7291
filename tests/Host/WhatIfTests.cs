using System.Text;
using System.Text.RegularExpressions;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Host.Tests;

using Json = Pipeline.Basics.Json;

/// <summary>A costing's report in Chromium, used as a reader would use it.</summary>
public sealed class WhatIfTests : Sandbox
{
    private const string Hostile = "</script><img src=x onerror=alert(1)>";
    private const string Outcomes = ".what-if dd";
    private const string Names = ".listing tbody tr:not([hidden]) th";

    /// <summary>The elements that reach beyond the screen, or hide some of their content.</summary>
    private const string CutOff = """
        [...document.querySelectorAll('main *:not(svg *)')]
          .filter(one => one.getBoundingClientRect().right > 390.5 || one.scrollWidth > one.clientWidth + 1)
          .filter(one => one.clientWidth > 0)
          .map(one => one.outerHTML.slice(0, 80)).join()
        """;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private string Address => new Uri(Inside("out/report.html")).AbsoluteUri;

    [FactWith(Browser.Variable)]
    public void The_keyboard_moves_the_assumptions_and_the_address_keeps_them()
    {
        var costing = Cost("0.1%,0.2%");
        string Expected(int row, double level, double multiple)
        {
            var own = Json.Objects(costing.At($"rows.{row}.scenarios"))
                .Single(one => one.Number("costLevel") == level && one.Number("elasticityMultiple") == multiple);
            return $"{Words.Amount(own.Number("yearlyRevenue"))}|{Words.Percent(own.Number("volumeChange"))}|"
                + Words.Percent(own.Number("priceChange"));
        }

        using var tab = new BrowserTab(this);
        string Curve() => tab.Value("document.querySelector('polyline.chosen').getAttribute('points')");
        tab.Open(Address);
        var first = Curve();
        Assert.Equal(Expected(0, 1, 1), tab.Texts(Outcomes));
        Assert.StartsWith(Words.Amount(costing.Number("rows.0.yearlyRevenue")), tab.Texts(Outcomes));

        tab.Focus(".what-if input");
        tab.Press("Tab", "Home", "Tab", "End");
        Assert.Equal(Expected(0, 2, 0.5), tab.Texts(Outcomes));
        Assert.NotEqual(first, Curve());

        tab.Focus(".what-if input");
        for (var step = 0; step < 100 && !tab.Texts(".what-if b").StartsWith("0.2%"); step++)
        {
            tab.Press("ArrowRight");
        }

        Assert.True(SpinWait.SpinUntil(() => tab.Value("location.hash").Contains("rate=0.002&"), Patience));
        tab.Open(tab.Value("location.href"));
        Assert.Equal("0.2%|0.5|2|5", tab.Texts(".what-if b"));
        Assert.Equal(Expected(1, 2, 0.5), tab.Texts(Outcomes));
        Assert.Empty(tab.Errors);
    }

    [FactWith(Browser.Variable)]
    public void An_address_opens_at_its_choice_names_what_was_not_computed_and_can_be_reset()
    {
        Cost("0.1%");
        using var tab = new BrowserTab(this);
        tab.Open($"{Address}#costing.rate=0.00123&costing.elasticityMultiple=2");
        Assert.Equal("0.1%|2|1|5", tab.Texts(".what-if b"));
        Assert.Contains("0.00123, which was not computed", tab.Texts(".status"));
        Assert.Equal("true", tab.Value("String(scrollY > 0)"));
        Assert.Contains("on buyers alone is at 0.25%", tab.Texts(".what-if .note"));

        tab.Focus(".what-if button");
        tab.Press("Enter");
        Assert.Equal("0.1%|1|1|5", tab.Texts(".what-if b"));
        Assert.Equal("", tab.Texts(".status"));

        tab.Open($"{Address}#Part3");
        Assert.Equal("#Part3", tab.Value("location.hash"));
        Assert.Empty(tab.Errors);
    }

    [FactWith(Browser.Variable)]
    public void A_short_name_finds_its_stock_alone_and_print_says_that_it_is_filtered()
    {
        Cost("0.1%");
        using var tab = new BrowserTab(this);
        tab.Open(Address);
        Assert.NotEqual("", tab.Texts("[aria-sort=descending]"));
        tab.Focus(".filter input");
        tab.Call("Input.insertText", new { text = "a" });
        Assert.Equal("A", tab.Texts(Names));

        tab.Call("Emulation.setEmulatedMedia", new { media = "print" });
        Assert.Contains("1 of 5 rows, filtered by", tab.Value("document.body.innerText"));
    }

    [FactWith(Browser.Variable)]
    public void The_stocks_are_sorted_and_filtered_and_their_names_stay_text()
    {
        var stocks = Json.Objects(Cost("0.1%")["stocks"]).ToList();
        using var tab = new BrowserTab(this);
        tab.Open(Address);

        tab.Focus(".listing th:nth-child(4) button");
        tab.Press("Enter", "Enter");
        var cheapestFirst = stocks.OrderBy(stock => stock.Number("shareCost")).Select(stock => stock.Text("name"));
        Assert.Equal(string.Join('|', cheapestFirst), tab.Texts(Names));

        tab.Focus(".filter input");
        tab.Call("Input.insertText", new { text = "ONERROR" });
        Assert.Equal(Hostile, tab.Texts(Names));
        Assert.Equal("0", tab.Value("document.images.length"));
        Assert.Empty(tab.Errors);
    }

    [FactWith(Browser.Variable)]
    public void Without_scripts_it_reads_on_a_phone_and_its_summary_prints_on_one_page()
    {
        var costing = Cost("0.1%,buyer:0.3%,seller:0.05%");
        using var tab = new BrowserTab(this);
        tab.Call("Emulation.setScriptExecutionDisabled", new { value = true });
        UsePhone(tab);
        tab.Open(Address);

        Assert.StartsWith(Words.Amount(costing.Number("rows.0.yearlyRevenue")), tab.Texts(Outcomes));
        Assert.Equal("", tab.Value(CutOff));

        // On US Letter, which is shorter than A4.
        tab.Value("document.querySelectorAll('.summary ~ *').forEach(one => one.remove())");
        var printed = Encoding.Latin1.GetString(Convert.FromBase64String(tab.Call("Page.printToPDF").Text("data")!));
        Assert.Single(Regex.Matches(printed, @"/Type\s*/Page\b"));

        Write("prices.csv", Prices());
        Run("run", "prices.csv", "--shares", "1e8", "--tax", "0.1%", "--out", "out", "--overwrite").Exits(0);
        tab.Open(Address);
        Assert.Equal("", tab.Value(CutOff));
    }

    [FactWith(Browser.Variable)]
    public void After_Back_the_filter_and_its_rows_agree()
    {
        Cost("0.1%");
        using var tab = new BrowserTab(this);
        tab.Open(Address);
        tab.Focus(".filter input");
        tab.Call("Input.insertText", new { text = "a" });
        tab.Open(new Uri(Inside("out/figures/costing-revenue.svg")).AbsoluteUri);

        var visited = Json.Objects(tab.Call("Page.getNavigationHistory")["entries"]);
        var report = visited.Last(entry => entry.Text("url") == Address);
        tab.Call("Page.navigateToHistoryEntry", new { entryId = (int)report.Number("id") });
        const string Shown = "String(document.readyState === 'complete' && !!document.querySelector('.filter'))";
        Assert.True(SpinWait.SpinUntil(() => tab.Value(Shown) == "true", Patience));

        // A browser may bring back what was typed, or not.
        var isFiltered = tab.Value("document.querySelector('.filter input').value") == "a";
        Assert.Equal(isFiltered ? 1 : 5, tab.Texts(Names).Split('|').Length);
    }

    [FactWith(Browser.Variable)]
    public void A_long_table_is_sorted_from_its_top_and_repeats_its_headings_in_print()
    {
        const string Scrolled = "document.querySelector('.listing .scroll').scrollTop";
        var market = Path.Combine(Examples, "simulated-market.csv");
        Run("tax", market, "--rate", "0.1%", "--currency", "USD", "--out", "out").Exits(0);
        using var tab = new BrowserTab(this);
        tab.Open(Address);

        tab.Focus(".listing th:nth-child(3) button");
        Assert.NotEqual("0", tab.Value($"{Scrolled} = 100, {Scrolled}"));
        tab.Press("Enter");
        Assert.Equal("0", tab.Value(Scrolled));

        // Chromium repeats a table's head only if that is in the flow, and cannot itself be broken.
        tab.Call("Emulation.setEmulatedMedia", new { media = "print" });
        const string Head = "getComputedStyle(document.querySelector('.listing thead'))";
        var style = tab.Value($"[{Head}.display, {Head}.position, {Head}.breakInside].join()");
        Assert.Equal("table-header-group,static,avoid", style);
    }

    [FactWith(Browser.Variable)]
    public void On_a_phone_the_labels_of_figures_are_legible_and_clear_of_each_other()
    {
        const string Faults = """
            [...document.querySelectorAll('svg')].flatMap(svg => {
              const labels = [...svg.querySelectorAll('text')].filter(one => one.textContent.trim());
              const pixels = one => one.getAttribute('font-size') * svg.clientWidth / svg.viewBox.baseVal.width;
              const cross = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
                && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
              const isCrossed = one => labels.some(other =>
                other.textContent !== one.textContent
                && cross(one.getBoundingClientRect(), other.getBoundingClientRect()));
              return labels.filter(one => pixels(one) < 8 || isCrossed(one)).map(one => one.textContent);
            }).join()
            """;
        Cost("0.1%,0.11%,buyer:0.3%");
        using var tab = new BrowserTab(this);
        UsePhone(tab);
        tab.Open(Address);
        Assert.Equal("", tab.Value(Faults));

        Write("prices.csv", Prices());
        Run("run", "prices.csv", "--shares", "1e8", "--tax", "0.1%,0.11%", "--out", "out", "--overwrite").Exits(0);
        tab.Open(Address);
        Assert.NotEqual("", tab.Texts("svg text"));
        Assert.Equal("", tab.Value(Faults));
    }

    private static void UsePhone(BrowserTab tab) =>
        tab.Call(
            "Emulation.setDeviceMetricsOverride",
            new
            {
                width = 390,
                height = 800,
                deviceScaleFactor = 1,
                mobile = true,
            }
        );

    /// <summary>
    /// Costs some rates on the first few stocks of the simulated market, of which one has a hostile name.
    /// </summary>
    private JsonNode Cost(string rates)
    {
        var lines = File.ReadAllLines(Path.Combine(Examples, "simulated-market.csv"))
            .SkipWhile(line => !line.StartsWith("Date"))
            .ToArray();
        var column = Array.IndexOf(lines[0].Split(','), "Ticker");
        var stocks = lines.Skip(1).GroupBy(line => line.Split(',')[column]).Take(5).ToList();
        var rows = stocks
            .SelectMany(stock => stock)
            .Select(line => line.Replace(stocks[2].Key, Hostile).Replace(stocks[3].Key, "A"));
        Write("panel.csv", string.Join('\n', rows.Prepend(lines[0])));
        return Run(
                "tax",
                "panel.csv",
                "--rate",
                rates,
                "--group-column",
                "Sector",
                "--currency",
                "USD",
                "--out",
                "out",
                "--json"
            )
            .Exits(0)
            .Document.Stage(0, "costing");
    }
}
