apiVersion: batch/v1
kind: CronJob
metadata:
  name: gridcv-retrain
spec:
  schedule: "0 2 * * *"
  concurrencyPolicy: Forbid
  startingDeadlineSeconds: 21600
  successfulJobsHistoryLimit: 3
  failedJobsHistoryLimit: 3
  jobTemplate:
    spec:
      # A retry attaches to the sweep, which goes on in the silos meanwhile.
      backoffLimit: 3
      # A run that hangs must end before the next is due, or Forbid would block that one too.
      activeDeadlineSeconds: 61200
      template:
        metadata:
          labels:
            app.kubernetes.io/name: gridcv-retrain
            gridcv/client: "true"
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
          containers:
            - name: retrain
              image: gridcv
              imagePullPolicy: IfNotPresent
              args:
                - retrain
                - --config=/settings/retrain.json
                - --registry=/models/registry
              env:
                - name: GRIDCV_CLUSTER
                  value: gridcv:30000
                - name: GRIDCV_TLS
                  value: /tls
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
                - name: settings
                  mountPath: /settings
                  readOnly: true
                - name: data
                  mountPath: /data
                  readOnly: true
                - name: models
                  mountPath: /models
                - name: tls
                  mountPath: /tls
                  readOnly: true
                - name: tmp
                  mountPath: /tmp
          volumes:
            - name: settings
              configMap:
                name: gridcv-retrain
            - name: data
              persistentVolumeClaim:
                claimName: gridcv-data
            - name: models
              persistentVolumeClaim:
                claimName: gridcv-models
            - name: tls
              secret:
                secretName: gridcv-client-tls
            - name: tmp
              emptyDir:
                sizeLimit: 10Gi
