using GridCV.Engine.Jobs;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Commands;

internal sealed class StudyCommand : JobCommand
{
    public StudyCommand()
        : base(
            "study",
            "Estimate the error without bias, by nested cross-validation, beside the paper's two baselines.",
            "gridcv study train.npy --lives train-lives.csv --frame-interval 10 --out study") =>
        AddOptions(StudyOptions.Table);

    protected override Job JobIn(OptionValues values) =>
        (StudyOptions.Table.Read(values) with { Sweep = SweepOptionsIn(values) }).ToJob();
}
