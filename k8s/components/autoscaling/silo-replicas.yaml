# Left in, the count would override the autoscaler at every apply.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: gridcv-silo
spec:
  replicas: null
