# The HTTP API and the web pages, on the silos, serving the registry that the nightly job keeps. See docs/server.md.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - server.yaml
  - service.yaml
  - disruption-budget.yaml
patches:
  - path: shared-registry.yaml
