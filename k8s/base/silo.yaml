apiVersion: apps/v1
kind: Deployment
metadata:
  name: gridcv-silo
spec:
  replicas: 2
  strategy:
    type: RollingUpdate
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
  selector:
    matchLabels:
      app.kubernetes.io/name: gridcv-silo
  template:
    metadata:
      labels:
        app.kubernetes.io/name: gridcv-silo
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
        prometheus.io/path: /metrics
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile:
          type: RuntimeDefault
      # A silo takes at most 20 s to hand its work back and leave.
      terminationGracePeriodSeconds: 30
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: gridcv-silo
      containers:
        - name: silo
          image: gridcv
          imagePullPolicy: IfNotPresent
          args:
            - silo
            - --address=$(POD_IP)
            # IPv4 and IPv6, on every interface, since kubectl port-forward connects to the pod's loopback address.
            - --listen=any
            - --port=11111
            - --gateway-port=30000
            - --http-port=8080
          env:
            - name: POD_IP
              valueFrom:
                fieldRef:
                  fieldPath: status.podIP
            - name: GRIDCV_STORE
              valueFrom:
                secretKeyRef:
                  name: gridcv-store
                  key: connection
            - name: GRIDCV_TLS
              value: /tls
          ports:
            - name: silo
              containerPort: 11111
            - name: gateway
              containerPort: 30000
            - name: http
              containerPort: 8080
          # Joining may have to wait for the cluster to notice that earlier silos are dead.
          startupProbe:
            httpGet:
              path: /readyz
              port: http
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150
          # /healthz does not depend on the database, so that an outage does not restart every silo.
          livenessProbe:
            httpGet:
              path: /healthz
              port: http
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 3
          readinessProbe:
            httpGet:
              path: /readyz
              port: http
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 2
          # The silo takes its thread count and the size of its cache from these limits.
          resources:
            requests:
              cpu: "2"
              memory: 2Gi
            limits:
              cpu: "2"
              memory: 2Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: tls
              mountPath: /tls
              readOnly: true
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: tls
          secret:
            secretName: gridcv-silo-tls
        - name: tmp
          emptyDir:
            sizeLimit: 1Gi
