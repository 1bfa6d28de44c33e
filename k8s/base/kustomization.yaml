# The silos and the nightly retraining and forecast. docs/operations.md says which image and secrets to supply.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - silo.yaml
  - gateway.yaml
  - disruption-budget.yaml
  - network-policy.yaml
  - volumes.yaml
  - retrain.yaml
  - forecast.yaml
configMapGenerator:
  - name: gridcv-retrain
    files:
      - retrain.json
