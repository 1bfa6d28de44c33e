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
            - name: GRIDCV_STORE
              value: Host=gridcv-postgres:5432;Database=gridcv;Username=gridcv
              valueFrom: null
            - name: PGPASSWORD
              valueFrom:
                secretKeyRef:
                  name: gridcv-postgres
                  key: password
