using GridCV.Contracts.Interfaces;

namespace GridCV.Client.Connection;

internal static class GrainCallExtensions
{
    public static IStoreGrain Store(this IGrainFactory grains) => grains.GetGrain<IStoreGrain>(0);

    public static IAggregatorGrain Aggregator(this IGrainFactory grains, string id) =>
        grains.GetGrain<IAggregatorGrain>(id);

    public static Task CallAsync(
        this IGrainCaller caller,
        Func<IGrainFactory, Task> call,
        CallPolicy policy,
        CancellationToken cancellationToken) =>
        caller.CallAsync(
            async grains =>
            {
                await call(grains);
                return true;
            },
            policy,
            cancellationToken);
}
