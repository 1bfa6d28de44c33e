# A PostgreSQL of its own, for trying GridCV out: one instance, no backups, no TLS to the database.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - postgres.yaml
patches:
  - path: silo-store.yaml
