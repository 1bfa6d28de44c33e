# The registry's volume is ReadWriteOnce, so the nightly job must run on the node where the servers have it mounted.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: gridcv-retrain
spec:
  jobTemplate:
    spec:
      template:
        metadata:
          labels:
            gridcv/registry: "true"
        spec:
          affinity:
            podAffinity:
              requiredDuringSchedulingIgnoredDuringExecution:
                - topologyKey: kubernetes.io/hostname
                  labelSelector:
                    matchLabels:
                      gridcv/registry: "true"
