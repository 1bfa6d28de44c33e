apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: gridcv-postgres
spec:
  serviceName: gridcv-postgres
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: gridcv-postgres
  template:
    metadata:
      labels:
        app.kubernetes.io/name: gridcv-postgres
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: postgres
          image: postgres:15
          # Enough for ten silos and one more during an update.
          args: [postgres, -c, max_connections=200]
          env:
            - name: POSTGRES_USER
              value: gridcv
            - name: POSTGRES_DB
              value: gridcv
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef:
                  name: gridcv-postgres
                  key: password
            # Below the volume's root, which may hold lost+found and is not owned by this user.
            - name: PGDATA
              value: /var/lib/postgresql/data/pgdata
          ports:
            - name: postgres
              containerPort: 5432
          # Over TCP, since the image's first start runs a temporary server on the Unix socket alone.
          readinessProbe:
            exec:
              command: [pg_isready, --host=127.0.0.1, --username=gridcv]
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests:
              cpu: 250m
              memory: 512Mi
            limits:
              memory: 1Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: data
              mountPath: /var/lib/postgresql/data
            - name: socket
              mountPath: /var/run/postgresql
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: socket
          emptyDir:
            sizeLimit: 1Gi
        - name: tmp
          emptyDir:
            sizeLimit: 1Gi
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 20Gi
---
apiVersion: v1
kind: Service
metadata:
  name: gridcv-postgres
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: gridcv-postgres
  ports:
    - name: postgres
      port: 5432
      targetPort: postgres
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gridcv-postgres
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: gridcv-postgres
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: gridcv-silo
      ports:
        - port: postgres
