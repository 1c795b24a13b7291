using System.Net;
using System.Text.RegularExpressions;

namespace AssetPricing.Host.Tests;

using Json = Pipeline.Basics.Json;

/// <summary>Opens a report in headless Chromium.</summary>
internal static class Browser
{
    public const string Variable = "ASSET_PRICING_BROWSER";

    /// <summary>Shows the report in a frame, and measures what the browser laid out there.</summary>
    private const string Probe = """
        <!DOCTYPE html><meta charset="utf-8"><pre id="found"></pre>
        <script>
        function measure(frame) {
          const figures = [...frame.contentDocument.querySelectorAll('figure')].map(figure => {
            const box = figure.querySelector('svg').getBoundingClientRect();
            const texts = [...figure.querySelectorAll('svg text')]
              .map(text => ({ text: text.textContent, at: text.getBoundingClientRect() }));
            const meet = (a, b) =>
              a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1;
            const isCut = at => at.left < box.left - 1 || at.right > box.right + 1
              || at.top < box.top - 1 || at.bottom > box.bottom + 1;
            return {
              id: figure.id,
              drawn: box.height > 200 && texts.length > 4
                && [...figure.querySelectorAll('g[clip-path] > *')]
                  .some(mark => mark.getBoundingClientRect().width > 0),
              spoilt: texts.filter(a => isCut(a.at) || texts.some(b => a !== b && meet(a.at, b.at)))
                .map(a => a.text),
            };
          });
          const requests = frame.contentWindow.performance.getEntriesByType('resource').map(entry => entry.name);
          found.textContent = JSON.stringify({ figures, requests });
        }
        </script>
        <iframe srcdoc="REPORT" width="1000" height="800" onload="measure(this)"></iframe>
        """;

    public static string[] Flags(Sandbox sandbox) =>
        [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            $"--user-data-dir={sandbox.Inside("profile")}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ];

    public static void Check(Sandbox sandbox, string folder)
    {
        string[] flags = [.. Flags(sandbox), "--enable-logging=stderr", "--dump-dom"];
        var page = sandbox.Read($"{folder}/report.html");
        var probe = new Uri(
            sandbox.Inside(sandbox.Write("probe.html", Probe.Replace("REPORT", WebUtility.HtmlEncode(page))))
        );
        var outcome = sandbox.RunOther(Environment.GetEnvironmentVariable(Variable)!, [.. flags, probe.AbsoluteUri]);

        // Script errors reach the console, and so does any request, since the page's policy blocks them all.
        Assert.Contains("default-src 'none'", page);
        Assert.DoesNotContain(":CONSOLE", outcome.Error);
        var found = JsonNode.Parse(
            WebUtility.HtmlDecode(Regex.Match(outcome.Output, "<pre id=\"found\">(.*?)</pre>").Groups[1].Value)
        )!;
        var figures = Json.Objects(found["figures"]).ToList();
        Assert.Empty(found["requests"]!.AsArray());
        Assert.NotEmpty(figures);
        Assert.Equal(sandbox.Find($"{folder}/figures", "*.svg").Length, figures.Count);
        Assert.All(figures, figure =>
            Assert.True((bool)figure["drawn"]! && figure["spoilt"]!.AsArray().Count == 0, figure.ToJsonString())
        );
    }
}
