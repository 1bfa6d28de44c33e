# For storage that has no ReadWriteMany: keeps the servers and the nightly jobs on one node. List it after server.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - path: server-affinity.yaml
    target:
      kind: Deployment
      name: gridcv-server
  - path: job-affinity.yaml
    target:
      kind: CronJob
      name: gridcv-(retrain|forecast)
  - patch: |
      apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: gridcv-models
      spec:
        accessModes: [ReadWriteOnce]
  # Neither server can move until both have stopped, so the budget would hold up a drain for ever.
  - patch: |
      $patch: delete
      apiVersion: policy/v1
      kind: PodDisruptionBudget
      metadata:
        name: gridcv-server
