# The addresses that the ingress controller's pods may have.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: gridcv-server
spec:
  template:
    spec:
      containers:
        - name: server
          env:
            - name: GRIDCV_TRUSTED_PROXY
              value: 10.0.0.0/8
