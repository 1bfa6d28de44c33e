using GridCV.Client.Jobs;
using GridCV.Engine.Jobs;
using GridCV.Engine.Simulation;
using GridCV.Formats.Results;

namespace GridCV.Cluster.Tests;

/// <summary>The small sweep that most tests run, as objects and as a command line.</summary>
internal static class Fleet
{
    public const int FirstRound = 3 * 2 * 8;
    public const int Cells = FirstRound + (3 * 9 * 8);

    private static readonly Lazy<Task<string>> EmbeddedCsv = new(() => EmbeddedCsvAsync(Data!));

    public static Dataset Data { get; } = new HeatSimulation(Assets: 40, Size: 6).Split().Train;

    /// <summary>Another fleet, which takes several chunks to upload.</summary>
    public static Dataset Large { get; } = new HeatSimulation(Assets: 50, Size: 32).Split().Train;

    /// <summary>
    /// One of its two alphas wins at a boundary, so there is a refinement round. The protocol has no heads' stage.
    /// </summary>
    public static SweepOptions Options { get; } = new()
    {
        P1 = [1, 2],
        P2 = [1, 2],
        P3 = [1, 2],
        Alphas = [0, 1],
        RefineRounds = 1,
        Folds = 3,
        Fit = new FitOptions { Protocol = Protocol.Paper },
    };

    /// <summary>The cv_results.csv of an unbroken embedded run.</summary>
    public static Task<string> Expected => EmbeddedCsv.Value;

    /// <summary>
    /// Writes the data into the folder, and returns the arguments that follow <c>sweep</c> or <c>study</c>.
    /// </summary>
    public static async Task<string[]> ArgumentsAsync(TempFolder folder, bool large = false)
    {
        await Child.SucceedAsync(
            "simulate", "--out", folder["data"], "--assets", large ? "50" : "40", "--size", large ? "32" : "6");
        return
        [
            folder["data/train.npy"], "--lives", folder["data/train-lives.csv"], "--frame-interval", "10",
            "--p1", "1-2", "--p2", "1-2", "--p3", "1-2", "--alphas", "0,1", "--refine-rounds", "1", "--folds", "3",
            "--protocol", "paper",
        ];
    }

    public static async Task<string> EmbeddedCsvAsync(Dataset data)
    {
        using var folder = new TempFolder();
        await using var silo = EmbeddedJobClient.Start(folder.Root, threads: 2);
        return Csv(await silo.RunAsync(data, Options));
    }

    public static string Csv(SweepResult result)
    {
        using var folder = new TempFolder();
        SweepFiles.Write(folder.Root, result, report: () => "", options: []);
        return CsvIn(folder.Root);
    }

    public static string CsvIn(string folder) => File.ReadAllText(Path.Combine(folder, "cv_results.csv"));

    public static Task<string> SubmitFleetAsync(this SweepClient client) => client.SubmitAsync(Data, Options, Token);

    public static Task<SweepResult> ResultAsync(this SweepClient client, string id) =>
        client.GetResultAsync(id, Token).WaitAsync(Generous, Token);

    public static async Task<SweepResult> RunAsync(this SweepClient client, Dataset dataset, SweepOptions options) =>
        await client.ResultAsync(await client.SubmitAsync(dataset, options, Token));

    public static async Task<SweepResult> RunAsync(this JobClient client, Dataset dataset, SweepOptions options) =>
        (await client.Start(dataset, options, Token).WaitAsync(Generous, Token)).Sweep!;

    /// <summary>Starts a sweep that runs until it ends or the token is cancelled.</summary>
    public static Task<JobOutcome> Start(
        this JobClient client, Dataset dataset, SweepOptions options, CancellationToken cancellationToken)
    {
        var job = new Job(options);
        var planned = new PlannedJob(dataset, job, JobPlan.Create(dataset, job));
        return client.RunAsync(planned, progress: null, uploaded: null, cancellationToken);
    }
}
