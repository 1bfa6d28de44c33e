# Records each morning's forecast in the registry, and sends its alerts. It needs no silo.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: gridcv-forecast
spec:
  schedule: "0 5 * * *"
  concurrencyPolicy: Forbid
  startingDeadlineSeconds: 21600
  successfulJobsHistoryLimit: 3
  failedJobsHistoryLimit: 3
  jobTemplate:
    spec:
      # A retry records nothing twice.
      backoffLimit: 3
      # A run that hangs must end before the next is due, or Forbid would block that one too.
      activeDeadlineSeconds: 14400
      template:
        metadata:
          labels:
            app.kubernetes.io/name: gridcv-forecast
        spec:
          restartPolicy: Never
          automountServiceAccountToken: false
          enableServiceLinks: false
          securityContext:
            runAsNonRoot: true
            runAsUser: 1654
            runAsGroup: 1654
            fsGroup: 1654
            fsGroupChangePolicy: OnRootMismatch
            seccompProfile:
              type: RuntimeDefault
          # A retraining that still runs has the ReadWriteOnce volumes on its node.
          affinity:
            podAffinity:
              preferredDuringSchedulingIgnoredDuringExecution:
                - weight: 100
                  podAffinityTerm:
                    topologyKey: kubernetes.io/hostname
                    labelSelector:
                      matchLabels:
                        app.kubernetes.io/name: gridcv-retrain
          containers:
            - name: forecast
              image: gridcv
              imagePullPolicy: IfNotPresent
              args:
                - predict
                - /models/registry
                - /data/test.npy
                - --record
                - --within=30
                - --alert-above=0.2
              env:
                - name: GRIDCV_NOTIFY
                  valueFrom:
                    secretKeyRef:
                      name: gridcv-notify
                      key: url
                      optional: true
              resources:
                requests:
                  cpu: 500m
                  memory: 2Gi
                limits:
                  memory: 2Gi
              securityContext:
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities:
                  drop: [ALL]
              volumeMounts:
                - name: data
                  mountPath: /data
                  readOnly: true
                - name: models
                  mountPath: /models
                - name: tmp
                  mountPath: /tmp
          volumes:
            - name: data
              persistentVolumeClaim:
                claimName: gridcv-data
            - name: models
              persistentVolumeClaim:
                claimName: gridcv-models
            - name: tmp
              emptyDir:
                sizeLimit: 10Gi
