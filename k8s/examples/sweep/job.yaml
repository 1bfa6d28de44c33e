apiVersion: batch/v1
kind: Job
metadata:
  name: gridcv-sweep
spec:
  backoffLimit: 3
  ttlSecondsAfterFinished: 86400
  template:
    metadata:
      labels:
        app.kubernetes.io/name: gridcv-sweep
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
        - name: sweep
          image: gridcv
          imagePullPolicy: IfNotPresent
          args:
            - sweep
            - /data/train.npy
            - --lives=/data/train-lives.csv
            - --frame-interval=10
            - --p1=1-2
            - --p2=1-2
            - --p3=1-2
            - --distribution=lognormal,weibull
            - --out=/models/sweeps/example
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
