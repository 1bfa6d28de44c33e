# As many silos as the sweeps keep busy. It needs the Kubernetes metrics server.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - autoscaler.yaml
patches:
  - path: silo-replicas.yaml
