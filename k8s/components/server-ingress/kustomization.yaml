# Opens the server to users outside the cluster. List it after server, and patch in your own host and pod network.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - ingress.yaml
patches:
  - path: server-proxy.yaml
