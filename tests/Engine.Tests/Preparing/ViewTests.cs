using GridCV.Engine.Blending;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Engine.Preparing;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Tests;

public sealed class ViewTests
{
    private const int Side = 16;

    private static readonly SweepOptions Grid = new()
    {
        P1 = [1, 2],
        P2 = [2],
        P3 = [2],
        Alphas = [0.5, 1],
        RefineRounds = 0,
        Folds = 3,
        Heads = [HeadKind.Landmark, HeadKind.Network],
        Tune = [new("network", "steps", [300])],
    };

    [Theory]
    [InlineData(1, 2, "noise")]
    [InlineData(7, 9, "noise")]
    [InlineData(120, 160, "noise")]
    [InlineData(30, 30, "few levels")]
    [InlineData(30, 30, "one wild pixel")]
    public void The_sorted_values_are_the_frames_own_with_both_ends(int rows, int columns, string kind)
    {
        var random = new Random(1);
        double[] image = [.. Enumerable.Range(0, rows * columns).Select(i => kind switch
        {
            "few levels" => random.Next(4),
            "one wild pixel" when i == 5 => 50,
            _ => random.Normal(),
        })];
        double[] sorted = [.. image.Order()];
        var low = sorted[(int)(0.1 * sorted.Length)];
        var unit = sorted[(int)(0.75 * sorted.Length)] - low;
        var numbers = Viewed(new SortedValues(rows, columns), image).ToList();

        Assert.True(numbers.Remove(low) && numbers.Remove(unit));
        Assert.Equal(numbers.Order(), numbers);
        Assert.Subset(sorted.Select(value => (value - low) / unit).ToHashSet(), numbers.ToHashSet());
        double[] ends = image.Length > 2 ? [.. sorted[..2], .. sorted[^2..]] : [];
        Assert.Equal(ends.Select(value => (value - low) / unit), numbers.Take(2).Concat(numbers.TakeLast(2)));
    }

    [Fact]
    public void A_flat_frame_gives_finite_values_and_an_empty_one_stays_missing()
    {
        var view = new SortedValues(5, 5);
        Assert.All(Viewed(view, new double[25]), value => Assert.Equal(0, value));
        Assert.All(Viewed(view, [9, .. new double[24]]), value => Assert.InRange(value, 0, 100.001));
        Assert.All(Viewed(view, [.. Enumerable.Repeat(double.NaN, 25)]), value => Assert.True(double.IsNaN(value)));
    }

    [Fact]
    public void The_cosine_terms_are_those_of_the_definition_and_a_hole_takes_its_neighbours_mean()
    {
        double[] image = [.. Enumerable.Range(0, 13 * 4).Select(i => Math.Sin(i * i))];
        image[9] = (image[5] + image[8] + image[10] + image[13]) / 4;
        static double Cosine(int term, int i, int size) =>
            Math.Sqrt((term == 0 ? 1.0 : 2.0) / size) * Math.Cos(Math.PI * term * ((2 * i) + 1) / (2 * size));
        var expected = from k in Enumerable.Range(0, 10)
                       from l in Enumerable.Range(0, 4)
                       select image.Select((value, i) => value * Cosine(k, i / 4, 13) * Cosine(l, i % 4, 4)).Sum();

        Fleets.AssertClose(
            expected, Viewed(new CosineTerms(13, 4), [.. image[..9], double.NaN, .. image[10..]]), 1e-12);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(-8)]
    public void The_folds_choose_the_sorted_values_for_a_hot_or_cold_spot_that_may_be_anywhere(double spot)
    {
        var fleet = Inspections(80, seed: 1, spot, moves: true);
        var service = Inspections(80, seed: 2, spot, moves: true);
        var result = Fleets.Sweep(fleet, Grid);
        var pixels = Fleets.Sweep(fleet, Grid with { Views = [View.Plain], Heads = [HeadKind.Landmark], Tune = [] });

        Assert.Equal(View.Sorted, result.Best.Candidate.View);
        Assert.InRange(result.Model.ErrorOverAge(service), 0, 0.4);
        Assert.InRange(result.Model.Coverage(service.At(18)), 0.82, 0.99);
        Assert.True(result.Model.ErrorOverAge(service) < 0.6 * pixels.Model.ErrorOverAge(service));
        Assert.All(pixels.Candidates, row => Assert.Equal(View.Plain, row.Candidate.View));
    }

    [Fact]
    public void A_model_whose_members_take_several_views_is_saved_whole_and_knows_its_usual_gaps()
    {
        var random = new Random(3);
        Dataset Holed(Dataset fleet, double share) =>
            fleet.Map((_, _, _, x) => random.NextDouble() < share ? double.NaN : x);
        var model = InThreeViews(Holed(Inspections(40, seed: 1, spot: 5, moves: false), 0.2));
        var service = Holed(Inspections(10, seed: 2, spot: 5, moves: false).At(12), 0.2);
        using var file = new MemoryStream();
        model.Save(file);
        file.Position = 0;

        Assert.Equal([View.Plain, View.Whitened], model.State.Blend!.OtherViews.Keys.Order());
        Assert.Equal(
            model.Predict(service).Select(one => one.Life), Model.Load(file).Predict(service).Select(one => one.Life));
        Assert.DoesNotContain(model.Predict(service), one => one.Flags.HasFlag(Warnings.Partial));
        Assert.All(model.Predict(Holed(service, 0.5)), one => Assert.True(one.Flags.HasFlag(Warnings.Partial)));
    }

    /// <summary>A blend of two landmark regressions and a network, each in a view of its own.</summary>
    private static Model InThreeViews(Dataset fleet)
    {
        var job = new Job(Grid);
        var winner = new Candidate(0.5, new Ranks(2, 1, 2), LifeLaw.Lognormal) { View = View.Sorted };
        Contender Member(HeadChoice head, View view) => new(head, new Finalist(winner with { View = view }, []));
        Contender[] members =
        [
            Member(HeadChoice.Landmark, View.Sorted),
            Member(HeadChoice.Landmark, View.Plain),
            Member(SearchSpace.Of(Grid)[0].Sample(factors: 1).First().Head, View.Whitened),
            Member(HeadChoice.Age, View.Sorted),
        ];
        var recipe = new BlendRecipe(members, [1, 1, 1, 1], new([0.3, 0.3, 0.3, 0.1], null, Recalibration.None));
        var fitter = new CellFitter(fleet, job, new SharedWork(new WorkCache(), fleet, job));
        return new BlendTrainer(fleet, Grid.Fit, fitter).Train(winner, recipe, Fleets.Token).Model;
    }

    private static double[] Viewed(ImageView view, double[] image) =>
        view.Apply(new Asset("a", new[] { 1 }, image), count: 1, inScratch: false).Values.ToArray();

    /// <summary>
    /// A warm body with a spot that grows. The ambient temperature and the load change with each visit.
    /// </summary>
    private static Dataset Inspections(int assets, int seed, double spot, bool moves)
    {
        var random = new Random(seed);
        return new Dataset(Side, Side, Enumerable.Range(1, assets).Select(name =>
        {
            var life = (int)(25 * Math.Exp(0.3 * random.Normal()));
            var values = Enumerable.Range(1, life).SelectMany(visit =>
            {
                var ambient = 20 + (5 * random.Normal());
                var load = 1 + (0.1 * random.Normal());
                var shift = moves ? random.Next(-2, 3) : 0;
                var place = moves ? (random.Next(5, 11) * Side) + random.Next(5, 11) : (8 * Side) + 8;
                return Enumerable.Range(0, Side * Side).Select(pixel => ambient + (0.3 * random.Normal()) + (load * (
                    (spot < 0 ? -1 : 1) * (Math.Abs((pixel % Side) + shift - 7.5) < 5 ? 10 : 0)
                    + (pixel == place || pixel == place + 1 ? spot * visit / life : 0))));
            });
            return new Asset($"{name}", Enumerable.Range(1, life).ToArray(), values.ToArray()) { Life = life + 0.5 };
        }));
    }
}
