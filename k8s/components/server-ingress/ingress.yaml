# The host is the name in the server's certificate. The annotations are those of ingress-nginx: give another controller
# the same settings in its own way.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: gridcv-server
  annotations:
    nginx.ingress.kubernetes.io/backend-protocol: HTTPS
    nginx.ingress.kubernetes.io/proxy-body-size: 512m
    nginx.ingress.kubernetes.io/proxy-request-buffering: "off"
    nginx.ingress.kubernetes.io/proxy-read-timeout: "3600"
spec:
  tls:
    - hosts: [gridcv.example]
      secretName: gridcv-server-tls
  rules:
    - host: gridcv.example
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: gridcv-server
                port:
                  name: https
