using System.Reflection;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;

namespace GridCV.Engine.Tests;

/// <summary>The hashes here were computed by the first release. Stores and registries hold their like.</summary>
public sealed class IdentityTests
{
    private static readonly Dataset Table = new(2, 1, [
        new Asset("pump <1> é", new[] { 1, 3 }, new[] { 0.5, double.NaN, 1e-7, 4 }) { Life = 3.5, Group = "north" },
        new Asset("2", new[] { 2 }, new[] { 1.0, 2 }) { Life = 9, Failed = false },
        new Asset("3", new[] { 1 }, new[] { 0.0, 0 })])
    {
        FrameInterval = 0.1,
        TimeOffset = -2,
        Channels = ["a", "b\""],
        Metadata = new Dictionary<string, string> { ["z"] = "1", ["Crop"] = "2" },
    };

    private static readonly Dataset Images = new(1, 2, [new Asset("1", new[] { 1 }, new[] { 1.0, 2 }) { Life = 1 }]);

    private static readonly Job Default = new(new SweepOptions());

    /// <summary>Every option of the first release, away from its default.</summary>
    private static readonly SweepOptions Released = new()
    {
        P1 = [2],
        P2 = [1, 3],
        P3 = [5],
        Fve = 0.9,
        AlphaSteps = 3,
        Alphas = [0, 1e-5],
        RefineRounds = 1,
        Distributions = [LifeLaw.Weibull, LifeLaw.Sev],
        Folds = 4,
        Repeats = 2,
        ScoreAt = [0.5],
        Metric = Metric.Rmse,
        Rule = SelectionRule.OneSe,
        Fit = new()
        {
            Protocol = Protocol.Paper,
            Degree = 2,
            Relative = true,
            Standardize = false,
            DropConstant = false,
            Screen = false,
            Exact = true,
            Start = StartKind.Random,
            Seed = -3,
            Tolerance = 1e-6,
            MaxIterations = 7,
        },
    };

    /// <summary>Every option, away from its default. Add each new one here.</summary>
    private static readonly SweepOptions Changed = Released with
    {
        Race = true,
        Heads = [HeadKind.Forest],
        CustomHeads = ["mine"],
        Tune = [new("forest", "leafRows", [3, 5])],
        Views = [View.Sorted],
        KeepChannels = true,
        Blend = 2,
        Fit = Released.Fit with { Whiten = false },
    };

    [Fact]
    public void Datasets_keep_their_released_hashes()
    {
        Assert.Equal("0223e075cb5a102e19976eefafdca6784cf591d7d43b7457f2fe791d40138161", Table.Hash);
        Assert.Equal("ebc2fffc514b40b986713cff2345c26c97427e191f45266fdc2e09d7764c97bb", Images.Hash);
    }

    [Fact]
    public void Jobs_keep_their_released_ids()
    {
        Assert.Equal("5ba5b55723c629ce", Default.IdFor(Images.Hash, engineVersion: 1));
        Assert.Equal("dbe33c79a1d158be", new Job(Released, OuterFolds: 3).IdFor(Table.Hash, engineVersion: 1));
    }

    [Fact]
    public void Cells_keep_their_released_keys()
    {
        var candidate = new Candidate(0.25, new Ranks(1, 2, 3), LifeLaw.Weibull);
        var cell = new Cell(new Split(Split.None, 2), Method.Supervised, candidate);
        string KeyOf(Dataset dataset, Job job) => new CellKeys(dataset, job, engineVersion: 1).KeyOf(cell).ToString();

        Assert.Equal("97d11c58-3a88-1cc1-6f8f-4a0435915472", KeyOf(Images, Default));
        Assert.Equal("1d28c84d-a228-3f19-351e-6fb71b457685", KeyOf(Table, new Job(Released, OuterFolds: 3)));
    }

    [Fact]
    public void Every_option_is_part_of_the_identity_and_survives_the_trip_to_a_cluster()
    {
        foreach (var (name, options) in WithOneChange(Changed).Concat(
            WithOneChange(Changed.Fit).Select(fit => (fit.Name, new SweepOptions { Fit = fit.Options }))))
        {
            var job = new Job(options);
            Assert.True(job.IdFor("data") != Default.IdFor("data"), $"{name} does not change the id.");
            Assert.Equivalent(options, Job.FromJson(job.ToJson()).Options, strict: true);
        }
    }

    private static IEnumerable<(string Name, T Options)> WithOneChange<T>(T changed)
        where T : new()
    {
        foreach (var property in typeof(T).GetProperties(BindingFlags.Public | BindingFlags.Instance))
        {
            var options = new T();
            property.SetValue(options, property.GetValue(changed));
            yield return (property.Name, options);
        }
    }
}
