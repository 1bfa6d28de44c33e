using GridCV.Engine.Jobs;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Commands;

internal sealed class SweepCommand() : JobCommand(
    "sweep",
    "Cross-validate a grid of models and fit the best. Run again, it resumes.",
    "gridcv sweep train.npy --lives train-lives.csv --frame-interval 10 --out run",
    "gridcv sweep engines.csv --lives last-frame --p1 1-6 --distribution lognormal,weibull --out run",
    "gridcv sweep images --lives lives.csv --cluster 127.0.0.1:30000 --detach")
{
    protected override Job JobIn(OptionValues values) => new(SweepOptionsIn(values));
}
