using System.Text;

namespace GridCV.Server.Tests;

/// <summary>Builds the forms that the tests upload.</summary>
internal static class Forms
{
    /// <summary>A grid that is swept in a moment.</summary>
    public const string Small = """
        "p1": "1-2", "p2": "1-2", "p3": 1, "alphas": [0.5, 1], "refine-rounds": 0, "folds": 3, "heads": "landmark"
        """;

    /// <summary>A grid that takes a few seconds, so that it can be caught while it runs. It has every head.</summary>
    public const string Long = """ "refine-rounds": 0, "folds": 4 """;

    /// <summary>A grid that no test waits for.</summary>
    public const string Endless = """ "alpha-steps": 100, "folds": 10, "repeats": 5 """;

    /// <summary>A form with fields as curl writes them: <c>data=@fleet.npy</c>, or <c>options={}</c>.</summary>
    public static MultipartFormDataContent Form(this TempFolder folder, params string[] fields)
    {
        var form = new MultipartFormDataContent();
        foreach (var field in fields.Select(field => field.Split('=', 2)))
        {
            if (field[1] is ['@', .. var name])
            {
                form.Add(new ByteArrayContent(File.ReadAllBytes(folder[name])), field[0], name);
            }
            else
            {
                form.Add(new StringContent(field[1]), field[0]);
            }
        }

        return form;
    }

    public static string Options(string grid) => $$"""{"frame-interval": 10, {{grid}}}""";

    public static MultipartFormDataContent Fleet(this TempFolder folder, string grid = Small) =>
        folder.Form("data=@fleet.npy", "lives=@fleet-lives.csv", $"options={Options(grid)}");

    /// <summary>A form of these bytes, which may be malformed. Its boundary is <c>b</c>.</summary>
    public static ByteArrayContent Raw(string body)
    {
        var content = new ByteArrayContent(Encoding.UTF8.GetBytes(body.ReplaceLineEndings("\r\n")));
        content.Headers.Add("Content-Type", "multipart/form-data; boundary=b");
        return content;
    }

    public static string Part(string fileName, string content = "1,2") =>
        $"--b\nContent-Disposition: form-data; name=\"data\"; filename=\"{fileName}\"\n\n{content}\n";
}
