using GridCV.Engine.Results;
using GridCV.Reports.StudyPage;

namespace GridCV.Report.Tests;

public sealed class StudyReportTests
{
    [Theory]
    [InlineData(0.01, 0.03, 0.02, "median error is 1.0%, against 2.0% for the better baseline")]
    [InlineData(0.02, 0.0201, 0.05, "median error is 2.0%, and mpca-cv does about as well")]
    [InlineData(0.04, 0.05, 0.02, "median error is 4.0%, and mpca-97 beats it with 2.0%")]
    [InlineData(0.04, null, null, "mpca-97 failed. Too few assets.")]
    [InlineData(null, 0.02, 0.02, "The supervised method could not be scored")]
    [InlineData(null, null, null, "supervised failed. Too few assets.")]
    public void The_page_says_who_won_or_failed(
        double? supervised, double? crossValidated, double? byVariance, string phrase)
    {
        var methods = Pages.Study.Methods.Zip(
            [supervised, crossValidated, byVariance],
            (method, median) => median is null
                ? new MethodResult(method.Name, null, null, [], [], "Too few assets.")
                : method with { MedianError = median });

        Assert.Contains(phrase, Pages.Words(StudyReport.Render(Pages.Study with { Methods = [.. methods] })));
    }

    [Fact]
    public void Each_method_gets_a_box() => Assert.Equal(3, Pages.Of("study").Split("<polygon").Length - 1);
}
