apiVersion: v1
kind: Pod
metadata:
  name: gridcv-toolbox
  labels:
    app.kubernetes.io/name: gridcv-toolbox
    gridcv/client: "true"
spec:
  terminationGracePeriodSeconds: 1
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
    - name: toolbox
      image: gridcv
      imagePullPolicy: IfNotPresent
      # It ends by itself, because it may keep the volumes from a retraining on another node.
      command: [sleep, "3600"]
      env:
        - name: GRIDCV_CLUSTER
          value: gridcv:30000
        - name: GRIDCV_TLS
          value: /tls
      resources:
        requests:
          cpu: 100m
          memory: 256Mi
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
        - name: models
          mountPath: /models
        - name: tls
          mountPath: /tls
          readOnly: true
        - name: tmp
          mountPath: /tmp
  volumes:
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
