using System.Text.Json;
using GridCV.Report.Tests;

namespace GridCV.Server.Tests;

/// <summary>What a person does with the pages, in a real browser.</summary>
/// <remarks>
/// When GRIDCV_SCREENSHOTS names a folder, each page that is looked at is saved there, wide and narrow.
/// </remarks>
internal sealed class User(BrowserTab tab, Uri server) : IAsyncDisposable
{
    private const int Wide = 1200;
    private const int Narrow = 360;

    public BrowserTab Tab => tab;

    public static async Task<User> OpenAsync(Chromium chromium, Caller server, string path)
    {
        var user = new User(await chromium.Open(new Uri(server.Address, path), Wide), server.Address);
        await user.SeeAsync(".ready");
        return user;
    }

    public async Task GoAsync(string path)
    {
        await tab.Evaluate<bool>("document.body.classList.toggle('ready', false)");
        await tab.Call("Page.navigate", new { url = new Uri(server, path).AbsoluteUri });
        await SeeAsync(".ready");
    }

    /// <summary>Waits until a visible element matches and holds the text, on a page whose script has started.</summary>
    public Task SeeAsync(string selector, string text = "") => Eventually.TrueAsync(
        async () =>
        {
            try
            {
                return await tab.Evaluate<bool>($"""
                    !!document.querySelector('.ready') && Array.from(document.querySelectorAll({Quote(selector)}))
                      .some(element => element.checkVisibility() && element.textContent.includes({Quote(text)}))
                    """);
            }
            catch (InvalidOperationException)
            {
                // The page was being replaced.
                return false;
            }
        },
        $"{selector} shows '{text}'");

    public async Task ClickAsync(string selector)
    {
        await SeeAsync(selector);
        await tab.Click(selector);
    }

    /// <summary>Drags files or folders from the desktop onto the page.</summary>
    public async Task DropAsync(params string[] paths)
    {
        var data = new { items = Array.Empty<object>(), files = paths, dragOperationsMask = 1 };
        foreach (var type in new[] { "dragEnter", "dragOver", "drop" })
        {
            await tab.Call("Input.dispatchDragEvent", new { type, x = 300, y = 300, data });
        }
    }

    /// <summary>Types into a field of the options, and leaves it by keyboard.</summary>
    public async Task SetAsync(string option, string value)
    {
        await tab.Evaluate<bool>($$"""
            (field => { field.closest('details').open = true; field.focus(); field.select(); return true; })
            (document.getElementById('option-{{option}}'))
            """);
        await tab.Type(value);
        await PressAsync("Tab");
    }

    /// <summary>Presses Tab until the element has the focus, and then Enter.</summary>
    public async Task ActivateByKeyboardAsync(string selector)
    {
        for (var presses = 0;
            !await tab.Evaluate<bool>($"document.activeElement.matches({Quote(selector)})");
            presses++)
        {
            Assert.True(presses < 200, $"Tab never reaches {selector}.");
            await PressAsync("Tab");
        }

        await PressAsync("Enter");
    }

    public async Task PressAsync(string key)
    {
        var windowsVirtualKeyCode = key == "Tab" ? 9 : 13;
        var text = key == "Enter" ? "\r" : "";
        await tab.Call("Input.dispatchKeyEvent", new { type = "keyDown", key, windowsVirtualKeyCode, text });
        await tab.Call("Input.dispatchKeyEvent", new { type = "keyUp", key, windowsVirtualKeyCode });
    }

    /// <summary>Answers yes to the page's next question.</summary>
    public Task AgreeAsync() => tab.Evaluate<bool>("!!(window.confirm = () => true)");

    /// <summary>Checks that the page fits a phone and a desktop, and that every control has a name.</summary>
    public async Task LookAsync(string name)
    {
        foreach (var width in new[] { Narrow, Wide })
        {
            await tab.Resize(width);
            Assert.InRange(await tab.Evaluate<int>("document.documentElement.scrollWidth"), 1, width);
            if (Environment.GetEnvironmentVariable("GRIDCV_SCREENSHOTS") is { Length: > 0 } folder)
            {
                var height = Math.Min(await tab.Evaluate<int>("document.body.scrollHeight"), 4000);
                var clip = new { x = 0, y = 0, width, height, scale = 1 };
                var shot = await tab.Call("Page.captureScreenshot", new { captureBeyondViewport = true, clip });
                File.WriteAllBytes(
                    Path.Combine(folder, $"{name}-{width}.png"), Convert.FromBase64String((string)shot["data"]!));
            }
        }

        Assert.Empty(await tab.Evaluate<string[]>("""
            Array.from(document.querySelectorAll('input:not([hidden]), select, button, a'))
              .filter(control => !control.ariaLabel && !control.labels?.length)
              .filter(control => control.matches('input, select') || !control.textContent.trim())
              .map(control => control.outerHTML)
            """));
    }

    public ValueTask DisposeAsync() => tab.DisposeAsync();

    private static string Quote(string text) => JsonSerializer.Serialize(text);
}
