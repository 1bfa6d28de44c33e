apiVersion: apps/v1
kind: Deployment
metadata:
  name: gridcv-silo
spec:
  template:
    spec:
      containers:
        - name: silo
          env:
            - name: GRIDCV_KEEP_DAYS
              value: "30"
