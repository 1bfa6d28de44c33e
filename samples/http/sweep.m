function fleet = sweep(server, train, lives, today, options)
%SWEEP Sweeps and forecasts on a running `gridcv serve`. The token is read from GRIDCV_TOKEN.
%   fleet = sweep("http://127.0.0.1:8090", "train.mat", "lives.csv", "today.mat", struct("frame_interval", 10))
    import matlab.net.http.io.*

    form = MultipartFormProvider("data", FileProvider(train), "lives", FileProvider(lives), ...
        "options", StringProvider(jsonencode(options)));
    submitted = call("POST", server + "/api/v1/sweeps", form);
    address = server + "/api/v1/sweeps/" + submitted.id;

    status = call("GET", address, []);
    while strcmp(status.state, "running")
        fprintf("%d of %d cells\n", status.cells.done, status.cells.total);
        pause(1);
        status = call("GET", address, []);
    end

    forecast = call("POST", address + "/predict", MultipartFormProvider("data", FileProvider(today)));
    fleet = sortrows(struct2table(forecast.predictions, "AsArray", true), "remaining");
end

function answer = call(method, address, body)
    token = matlab.net.http.HeaderField("Authorization", "Bearer " + getenv("GRIDCV_TOKEN"));
    raw = matlab.net.http.HTTPOptions("ConvertResponse", false);
    response = send(matlab.net.http.RequestMessage(method, token, body), address, raw);
    answer = response.Body.Data;
    if isnumeric(answer)
        answer = native2unicode(answer(:)', "UTF-8");
    end
    answer = jsondecode(answer);
    if double(response.StatusCode) >= 400
        error("gridcv:refused", "%s", answer.detail);
    end
end
