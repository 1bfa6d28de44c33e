# Rules for Prometheus's rule_files. With its operator, they are the spec of a PrometheusRule.
groups:
  - name: gridcv
    rules:
      # The job runs every 24 hours. All servers read one registry, so the least age counts.
      - alert: GridcvForecastOverdue
        expr: min(gridcv_forecast_age_seconds) > 26 * 3600
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: The newest forecast is over 26 hours old. See the job gridcv-forecast, and whether new data arrived.
      - alert: GridcvForecastMissing
        expr: absent(gridcv_forecast_age_seconds)
        for: 26h
        labels:
          severity: warning
        annotations:
          summary: No server reports a forecast. None has been recorded, or the servers are not scraped.
      - alert: GridcvDiskFull
        expr: max(gridcv_server_disk_full) == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: A server's disk is full. Delete sweeps, or free other space on it.
