- op: add
  path: /spec/jobTemplate/spec/template/metadata/labels/gridcv~1registry
  value: "true"
- op: add
  path: /spec/jobTemplate/spec/template/spec/affinity
  value:
    podAffinity:
      requiredDuringSchedulingIgnoredDuringExecution:
        - topologyKey: kubernetes.io/hostname
          labelSelector:
            matchLabels:
              gridcv/registry: "true"
