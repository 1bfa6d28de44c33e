# Any ready server may answer any request, so no session affinity is needed.
apiVersion: v1
kind: Service
metadata:
  name: gridcv-server
spec:
  type: ClusterIP
  selector:
    app.kubernetes.io/name: gridcv-server
  ports:
    - name: https
      port: 443
      appProtocol: https
      targetPort: https
