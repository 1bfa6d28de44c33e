apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: gridcv-silo
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: gridcv-silo
  minReplicas: 2
  maxReplicas: 10
  # A silo with work uses all of its CPU, so a target of one half doubles the silos for as long as a sweep keeps them busy.
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 50
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 300
      policies:
        - type: Pods
          value: 1
          periodSeconds: 60
