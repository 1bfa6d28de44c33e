apiVersion: apps/v1
kind: Deployment
metadata:
  name: gridcv-silo
spec:
  template:
    spec:
      containers:
        - name: silo
          env:
            - name: PGSSLROOTCERT
              value: /database/ca.crt
          volumeMounts:
            - name: database-ca
              mountPath: /database
              readOnly: true
      volumes:
        - name: database-ca
          secret:
            secretName: gridcv-database-ca
