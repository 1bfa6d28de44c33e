apiVersion: apps/v1
kind: Deployment
metadata:
  name: gridcv-server
spec:
  replicas: 2
  strategy:
    type: RollingUpdate
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
  selector:
    matchLabels:
      app.kubernetes.io/name: gridcv-server
  template:
    metadata:
      labels:
        app.kubernetes.io/name: gridcv-server
        gridcv/client: "true"
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/scheme: https
        prometheus.io/port: "8090"
        prometheus.io/path: /metrics
    spec:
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
      # Five seconds for the Service to stop sending requests, and ten for those under way.
      terminationGracePeriodSeconds: 30
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: gridcv-server
      containers:
        - name: server
          image: gridcv
          imagePullPolicy: IfNotPresent
          args:
            - serve
            - --data=/tmp/server
            - --registry=/models/registry
            - --listen=any
            - --port=8090
            - --https=/site
            - --max-upload-mb=512
            - --host=gridcv-server,gridcv-server.$(NS),gridcv-server.$(NS).svc,gridcv-server.$(NS).svc.cluster.local
          env:
            - name: NS
              valueFrom:
                fieldRef:
                  fieldPath: metadata.namespace
            - name: GRIDCV_CLUSTER
              value: gridcv:30000
            - name: GRIDCV_TLS
              value: /tls
            - name: GRIDCV_TOKEN
              valueFrom:
                secretKeyRef:
                  name: gridcv-tokens
                  key: token
            - name: GRIDCV_READ_TOKEN
              valueFrom:
                secretKeyRef:
                  name: gridcv-tokens
                  key: reader
          ports:
            - name: https
              containerPort: 8090
          startupProbe:
            httpGet:
              scheme: HTTPS
              path: /healthz
              port: https
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet:
              scheme: HTTPS
              path: /healthz
              port: https
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet:
              scheme: HTTPS
              path: /readyz
              port: https
            periodSeconds: 5
            timeoutSeconds: 5
          lifecycle:
            preStop:
              exec:
                command: [sleep, "5"]
          resources:
            requests:
              cpu: 500m
              memory: 1Gi
            limits:
              memory: 4Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: models
              mountPath: /models
            - name: tls
              mountPath: /tls
              readOnly: true
            - name: site
              mountPath: /site
              readOnly: true
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: models
          persistentVolumeClaim:
            claimName: gridcv-models
        - name: tls
          secret:
            secretName: gridcv-client-tls
        - name: site
          secret:
            secretName: gridcv-server-tls
        # Uploads in progress take up to eight times --max-upload-mb. The rest is for unpacking archives.
        - name: tmp
          emptyDir:
            sizeLimit: 10Gi
