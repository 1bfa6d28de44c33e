# The servers run on different nodes, and all mount the registry. Without such storage, add the component single-node.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: gridcv-models
spec:
  accessModes: [ReadWriteMany]
