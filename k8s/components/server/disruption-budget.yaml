# A node drain takes one server at a time, so that the other goes on answering.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: gridcv-server
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: gridcv-server
