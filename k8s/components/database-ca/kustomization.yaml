# Gives the silos the CA of a managed database, which SSL Mode=VerifyFull needs.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - path: silo-database-ca.yaml
