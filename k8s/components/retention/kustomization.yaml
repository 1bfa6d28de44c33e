# Deletes sweeps whose data has not been used for 30 days, so that nightly retraining does not fill the database.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - path: silo-retention.yaml
