using System.Globalization;
using GridCV.Reports.Markup;
using GridCV.Reports.SweepPage;

namespace GridCV.Report.Tests;

public sealed class BrowserTests(Chromium chromium) : IClassFixture<Chromium>
{
    private const int Laptop = 1280;
    private const int Phone = 360;

    private const string Overflow = "document.documentElement.scrollWidth - document.documentElement.clientWidth";

    // The labels of an axis that run into each other or off the screen.
    private const string CrowdedLabels = """
        Array.from(document.querySelectorAll('.plot .x, .plot .y')).flatMap(axis => {
          const labels = Array.from(
            axis.querySelectorAll('text'), text => ({ text, box: text.getBoundingClientRect() }));
          const touch = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
          return labels
            .filter(a => a.box.left < 0 || a.box.right > innerWidth || labels.some(b => a !== b && touch(a.box, b.box)))
            .map(label => label.text.textContent);
        })
        """;

    public static TheoryData<string> Kinds => [.. Pages.Kinds];

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task A_page_opens_cleanly_and_fits_a_laptop_and_a_phone(string kind)
    {
        await using var tab = await chromium.Open(Pages.Of(kind), Laptop);

        foreach (var width in new[] { Laptop, Phone })
        {
            await tab.Resize(width);
            Assert.Equal(0, await tab.Evaluate<int>(Overflow));
            Assert.Empty(await tab.Evaluate<string[]>(CrowdedLabels));
        }

        Assert.NotEmpty(await tab.Texts(".plot text"));
        Assert.Empty(await tab.Texts("img"));
        Assert.Empty(tab.Complaints);
        Assert.Empty(tab.Requests);
    }

    [Fact]
    public async Task The_browser_notices_a_bad_page()
    {
        const string Page = """
            <div style="width: 500px" class="plot"><svg><g class="x"><text>one</text><text>two</text></g></svg></div>
            <img src="absent.png"><script>undefinedFunction()</script>
            """;
        await using var tab = await chromium.Open(Page, Phone);

        Assert.True(await tab.Evaluate<int>(Overflow) > 0);
        Assert.Equal("one two", string.Join(' ', await tab.Evaluate<string[]>(CrowdedLabels)));
        Assert.Contains(tab.Complaints, complaint => complaint.Contains("undefinedFunction", StringComparison.Ordinal));
        Assert.EndsWith("absent.png", Assert.Single(tab.Requests));
    }

    [Fact]
    public async Task The_security_policy_stops_a_script_that_got_into_the_page()
    {
        var page = Pages.Of("single").Replace("<main>", "<main><script>document.title = 'taken'</script>");
        await using var tab = await chromium.Open(page, Laptop);

        Assert.StartsWith("GridCV", await tab.Evaluate<string>("document.title"));
        Assert.Contains("Content Security Policy", Assert.Single(tab.Complaints));
    }

    [Theory]
    [InlineData("sensors", ".bars bdi")]
    [InlineData("sensors", "#accuracy td bdi")]
    [InlineData("negative", ".reason")]
    [InlineData("negative", "#settings li")]
    [InlineData("fleet", "td a")]
    [InlineData("fleet", ".asset bdi")]
    public async Task Names_from_a_users_files_stay_text(string kind, string selector)
    {
        await using var tab = await chromium.Open(Pages.Of(kind), Laptop);

        var texts = await tab.Texts(selector);

        Assert.NotEmpty(texts);
        Assert.All(texts, text => Assert.EndsWith(Fleets.Hostile, text));
    }

    [Fact]
    public async Task A_heading_sorts_by_value_and_leaves_failed_candidates_last()
    {
        var sweep = Sweeps.Of("negative");
        var places = sweep.Candidates.Where(row => row.Score is not null).OrderBy(row => row.Score)
            .Select(row => $"{row.Rank}").ToList();
        var failed = sweep.Candidates.Where(row => row.Score is null).Select(_ => ReportText.Absent).ToList();
        await using var tab = await chromium.Open(SweepReport.Render(sweep), Phone);

        await tab.Click("#candidates th:nth-child(3) button");
        Assert.NotEqual(places.Concat(failed), await tab.Texts("#candidates td:first-child"));

        await tab.Click("#candidates th:nth-child(2) button");
        Assert.Equal(places.Concat(failed), await tab.Texts("#candidates td:first-child"));

        await tab.Click("#candidates th:nth-child(2) button");
        Assert.Equal(Enumerable.Reverse(places).Concat(failed), await tab.Texts("#candidates td:first-child"));
    }

    [Fact]
    public async Task The_fleet_is_listed_by_urgency_and_each_name_leads_to_its_pictures()
    {
        var fleet = Fleets.Sensors(25, inService: true);
        var expected = Sweeps.Of("sensors").Model.Predict(fleet).OrderBy(now => now.Remaining).ToList();
        await using var tab = await chromium.Open(Pages.Of("fleet"), Laptop);

        Assert.Equal(expected.Select(now => now.Asset), await tab.Texts("#urgency td:first-child"));
        Assert.All(
            expected.Zip(await tab.Texts("#urgency td:nth-child(2)")),
            pair => Assert.Equal(pair.First.Remaining, double.Parse(pair.Second, CultureInfo.InvariantCulture), 0.05));

        await tab.Click("#urgency tr:nth-child(3) a");
        Assert.Equal(expected[2].Asset, Assert.Single(await tab.Texts(":target h3 bdi")));
        Assert.Equal(2, (await tab.Texts(":target > .figures:first-of-type .plot")).Length);
    }

    [Fact]
    public async Task Typing_filters_a_table_and_names_sort_naturally()
    {
        await using var tab = await chromium.Open(Pages.Of("fleet"), Laptop);

        await tab.Click("#urgency th:first-child button");
        await tab.Click("#urgency input");
        await tab.Type("2'");

        var names = await tab.Texts("#urgency tr:not([hidden]) td:first-child");
        Assert.Equal([$"2{Fleets.Hostile}", $"12{Fleets.Hostile}", $"22{Fleets.Hostile}"], names);
    }
}
