using System.Text.Json.Nodes;
using GridCV.Formats.Messages;
using GridCV.Formats.Output;
using GridCV.Formats.Recorded;
using GridCV.Server.Http;
using GridCV.Server.Services;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace GridCV.Server.Api;

/// <summary>The routes that give the recorded forecasts.</summary>
internal sealed class FleetApi(FleetService fleet)
{
    public const string Root = "/api/v1/fleet";
    public const string Assets = "/assets/";

    public IEnumerable<Route> Routes =>
    [
        Route.Get(Root, Access.Read, SendNewestAsync),
        Route.Get(Root + Assets + "{**name}", Access.Read, SendHistoryAsync),
    ];

    /// <summary>
    /// The asset that a route names. It is taken from the address as it was sent, since the server's own decoding
    /// cannot tell an escaped slash from an escaped "%2F".
    /// </summary>
    public static string AssetIn(HttpContext http)
    {
        var target = http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0];
        return Uri.UnescapeDataString(target.Split($"/fleet{Assets}", 2)[^1]);
    }

    private async Task SendNewestAsync(HttpContext http)
    {
        var newest = await fleet.FindAsync(http.RequestAborted) ?? throw RequestException.NotFound(
            "No forecast is recorded. Run 'gridcv predict' on the server's registry, and have it record.");
        var json = RecordJson.Of(newest.Record);
        json["predictions"] = RecordJson.Of(newest.Rows, namesRecords: false);
        json["changes"] = JsonOutput.List(newest.Changes, one => new JsonObject
        {
            ["asset"] = one.Row.Asset.Name,
            ["change"] = Names.Of(one.Change),
            ["riskBefore"] = JsonOutput.Number(one.RiskBefore),
        });
        json["track"] = fleet.Track;
        await http.SendJsonAsync(json);
    }

    private Task SendHistoryAsync(HttpContext http)
    {
        var history = fleet.HistoryOf(AssetIn(http));
        return http.SendJsonAsync(new JsonObject
        {
            ["format"] = JsonOutput.Format,
            ["unit"] = history[^1].Record.Unit,
            ["predictions"] = RecordJson.Of(history, namesRecords: true),
        });
    }
}
