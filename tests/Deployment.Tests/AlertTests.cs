using System.Text.RegularExpressions;

namespace GridCV.Deployment.Tests;

/// <summary>The alert rules, as Prometheus's own tool evaluates them.</summary>
public sealed class AlertTests
{
    private static readonly string Rules = Path.Combine(Needs.Checkout, "k8s", "prometheus", "alerts.yaml");

    /// <summary>The values are a minute apart: <c>0+60x9</c> counts from 0 in nine steps of 60.</summary>
    [Theory]
    [InlineData("gridcv_forecast_age_seconds", "0+60x1700", "25h", null)]
    [InlineData("gridcv_forecast_age_seconds", "0+60x1700", "27h", "GridcvForecastOverdue")]
    [InlineData("gridcv_forecast_age_seconds", "0+60x1600 0+60x100", "27h", null)]
    [InlineData("gridcv_server_disk_full", "0+0x1700", "25h", null)]
    [InlineData("gridcv_server_disk_full", "0+0x1700", "27h", "GridcvForecastMissing")]
    [InlineData("gridcv_server_disk_full", "1+0x60", "1h", "GridcvDiskFull")]
    public void An_alert_fires_when_it_is_due_and_not_before(string metric, string values, string time, string? alert)
    {
        using var folder = new TempFolder();
        var firing = alert is null ? "" : $$"""{labels: '{alertname="{{alert}}"}', value: 1}""";
        File.WriteAllText(folder["test.yaml"], $$"""
            rule_files: ['{{Rules}}']
            tests:
              - interval: 1m
                input_series: [{series: {{metric}}, values: {{values}}}]
                promql_expr_test:
                  - expr: count by (alertname) (ALERTS{alertstate="firing"})
                    eval_time: {{time}}
                    exp_samples: [{{firing}}]
            """);

        var result = Tool.Run(Needs.Program("promtool"), "test", "rules", folder["test.yaml"]);

        Assert.True(result.ExitCode == 0, result.Output + result.Error);
    }

    /// <summary>The server's own tests hold that page's table to what is served.</summary>
    [Fact]
    public void The_rules_use_metrics_that_the_server_has()
    {
        var page = File.ReadAllText(Path.Combine(Needs.Checkout, "docs", "server.md"));
        var used = Regex.Matches(File.ReadAllText(Rules), @"gridcv_\w+");

        Assert.NotEmpty(used);
        Assert.All(used, name => Assert.Contains($"| `{name.Value}` |", page));
    }
}
