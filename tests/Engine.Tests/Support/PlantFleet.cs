namespace GridCV.Engine.Tests;

/// <summary>Tables whose channels are made up one by one. Each asset runs to its failure.</summary>
internal static class PlantFleet
{
    /// <summary>Gives one asset's readings of a channel, from its life in rows and the loads on it.</summary>
    public delegate IEnumerable<double> Channel(int life, double[][] loads, Random random);

    public static Channel Wear { get; } = (life, _, random) =>
        Enumerable.Range(1, life).Select(row => Math.Pow((double)row / life, 2) + (0.1 * random.Normal()));

    public static Channel Noise { get; } = (life, _, random) => Enumerable.Range(0, life).Select(_ => random.Normal());

    public static Channel Wandering { get; } = (life, _, random) => Walk(life, random);

    /// <summary>A sensor that follows the loads, and the wear a little.</summary>
    public static Channel Loaded(double[] byLoad, double wear) => (life, loads, random) =>
        Enumerable.Range(0, life).Select(row => byLoad.Zip(loads, (share, load) => share * load[row]).Sum()
            + (wear * Math.Pow((row + 1.0) / life, 2)) + (0.1 * random.Normal()));

    /// <summary>Sensors that follow four slow loads, which hide the wear in each of them.</summary>
    public static Channel[] FaintWear(int count)
    {
        var random = new Random(0);
        return [.. Enumerable.Range(0, count)
            .Select(_ => Loaded([.. Enumerable.Range(0, 4).Select(_ => random.Normal())], 0.5 * random.Normal()))];
    }

    /// <summary>Lives are lognormal around 50 rows. The channels are named c0, c1 and so on.</summary>
    public static Dataset Of(int assets, int seed, params IEnumerable<Channel> channels)
    {
        var random = new Random(seed);
        Channel[] all = [.. channels];
        var fleet = Enumerable.Range(1, assets).Select(name =>
        {
            var life = (int)(50 * Math.Exp(0.3 * random.Normal()));
            double[][] loads = [.. Enumerable.Range(0, 4).Select(_ => Walk(life, random))];
            var columns = Array.ConvertAll(all, channel => channel(life, loads, random).ToArray());
            double[] values = [.. Enumerable.Range(0, life).SelectMany(row => columns.Select(column => column[row]))];
            return new Asset($"{name}", Enumerable.Range(1, life).ToArray(), values) { Life = life };
        });
        return new Dataset(all.Length, 1, fleet) { Channels = [.. all.Select((_, i) => $"c{i}")] };
    }

    public static IEnumerable<Channel> Times(this Channel channel, int count) => Enumerable.Repeat(channel, count);

    /// <summary>The model's mean error over that of the age alone, at 80% of each stream.</summary>
    public static double ErrorOverAge(this Model model, Dataset fleet)
    {
        var scored = model.Score(fleet, [0.8]);
        return scored.Sum(one => one.Error) / scored.Sum(one => one.AgeOnlyError);
    }

    private static double[] Walk(int life, Random random)
    {
        var level = random.Normal();
        return [.. Enumerable.Range(0, life).Select(_ => level += 0.2 * random.Normal())];
    }
}
