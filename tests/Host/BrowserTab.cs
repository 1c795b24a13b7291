using System.Net.WebSockets;
using System.Text;

namespace AssetPricing.Host.Tests;

/// <summary>A tab of headless Chromium, in which a test presses keys as a reader would.</summary>
internal sealed class BrowserTab : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);
    private static readonly Dictionary<string, int> KeyCodes = new()
    {
        ["Tab"] = 9,
        ["Enter"] = 13,
        ["End"] = 35,
        ["Home"] = 36,
        ["ArrowLeft"] = 37,
        ["ArrowRight"] = 39,
    };

    private readonly Child browser;
    private readonly ClientWebSocket socket = new() { Options = { Proxy = null } };
    private readonly string session;
    private int calls;
    private int loads;

    public BrowserTab(Sandbox sandbox)
    {
        var program = Environment.GetEnvironmentVariable(Browser.Variable)!;
        browser = sandbox.StartOther(program, [.. Browser.Flags(sandbox), "--remote-debugging-port=0"]);
        string[] Address() =>
            sandbox.Has("profile/DevToolsActivePort") ? sandbox.Read("profile/DevToolsActivePort").Split('\n') : [];
        Assert.True(SpinWait.SpinUntil(() => Address().Length > 1, Patience), "Chromium did not start.");
        socket.ConnectAsync(new Uri($"ws://127.0.0.1:{Address()[0]}{Address()[1]}"), default).Wait(Patience);
        var targetId = Call("Target.createTarget", new { url = "about:blank" }).Text("targetId");
        session = Call("Target.attachToTarget", new { targetId, flatten = true }).Text("sessionId")!;
        Array.ForEach(["Page.enable", "Runtime.enable", "Log.enable"], method => Call(method));
    }

    /// <summary>The page's errors, and whatever its policy blocked.</summary>
    public List<string> Errors { get; } = [];

    public void Open(string address)
    {
        foreach (var url in new[] { "about:blank", address })
        {
            var before = loads;
            Call("Page.navigate", new { url });
            while (loads == before)
            {
                Receive();
            }
        }
    }

    public string Value(string expression) =>
        $"{Call("Runtime.evaluate", new { expression, returnByValue = true })["result"]!["value"]}";

    public string Texts(string selector) =>
        Value($"[...document.querySelectorAll('{selector}')].map(one => one.textContent).join('|')");

    public void Focus(string selector) => Value($"document.querySelector('{selector}').focus()");

    public void Press(params string[] keys)
    {
        foreach (var key in keys)
        {
            var (windowsVirtualKeyCode, text) = (KeyCodes[key], key == "Enter" ? "\r" : "");
            Call(
                "Input.dispatchKeyEvent",
                new
                {
                    type = "keyDown",
                    key,
                    windowsVirtualKeyCode,
                    text,
                }
            );
            Call(
                "Input.dispatchKeyEvent",
                new
                {
                    type = "keyUp",
                    key,
                    windowsVirtualKeyCode,
                }
            );
        }
    }

    public JsonNode Call(string method, object? settings = null)
    {
        var request = new JsonObject { ["id"] = ++calls, ["method"] = method };
        request["params"] = System.Text.Json.JsonSerializer.SerializeToNode(settings ?? new { });
        if (session is not null)
        {
            request["sessionId"] = session;
        }

        socket
            .SendAsync(Encoding.UTF8.GetBytes(request.ToJsonString()), WebSocketMessageType.Text, true, default)
            .Wait(Patience);
        var message = Receive();
        while ((int?)message["id"] != calls)
        {
            message = Receive();
        }

        return message["result"] ?? throw new InvalidOperationException(message.ToJsonString());
    }

    public void Dispose()
    {
        var close = """{ "id": 0, "method": "Browser.close" }"""u8.ToArray();
        socket.SendAsync(close, WebSocketMessageType.Text, true, default).Wait(Patience);
        browser.End();
        browser.Dispose();
        socket.Dispose();
    }

    private JsonNode Receive()
    {
        using var bytes = new MemoryStream();
        using var limit = new CancellationTokenSource(Patience);
        var buffer = new byte[1 << 16];
        WebSocketReceiveResult part;
        do
        {
            part = socket.ReceiveAsync(buffer, limit.Token).Result;
            bytes.Write(buffer, 0, part.Count);
        } while (!part.EndOfMessage);

        var message = JsonNode.Parse(bytes.ToArray())!;
        var method = (string?)message["method"];
        loads += method == "Page.loadEventFired" ? 1 : 0;
        if (method is "Runtime.exceptionThrown" or "Log.entryAdded" or "Page.javascriptDialogOpening")
        {
            Errors.Add(message.ToJsonString());
        }

        return message;
    }
}
