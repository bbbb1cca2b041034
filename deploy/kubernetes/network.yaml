apiVersion: v1
kind: Service
metadata:
  name: ssf-hub
spec:
  ports:
    - {name: http, port: 8080, targetPort: http}
    - {name: management, port: 9000, targetPort: management}
---
# Exposes only the paths that transmitters, receivers and action targets need. The API and the console are not exposed.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: ssf-hub
spec:
  ingressClassName: example
  tls:
    - {hosts: [hub.example.com], secretName: ssf-hub-tls}
  rules:
    - host: hub.example.com
      http:
        paths:
          - {path: /ssf/push, pathType: Prefix, backend: {service: {name: ssf-hub, port: {name: http}}}}
          - {path: /ssf/transmitter, pathType: Prefix, backend: {service: {name: ssf-hub, port: {name: http}}}}
          - {path: /events/custom/v1, pathType: Prefix, backend: {service: {name: ssf-hub, port: {name: http}}}}
          - {path: /oauth/callback, pathType: Exact, backend: {service: {name: ssf-hub, port: {name: http}}}}
          - {path: /.well-known/jwks.json, pathType: ImplementationSpecific, backend: {service: {name: ssf-hub, port: {name: http}}}}
          - {path: /.well-known/ssf-configuration, pathType: ImplementationSpecific, backend: {service: {name: ssf-hub, port: {name: http}}}}
          - {path: /.well-known/oauth-protected-resource, pathType: ImplementationSpecific, backend: {service: {name: ssf-hub, port: {name: http}}}}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ssf-hub
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: ssf-hub}
  policyTypes: [Ingress, Egress]
  ingress:
    # Add this label to the ingress controller's namespace, and to each namespace with a gateway or service that
    # calls the hub to check access tokens.
    - from: [{namespaceSelector: {matchLabels: {ssf-hub/access: http}}}]
      ports: [{port: 8080}]
    - from: [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: monitoring}}}]
      ports: [{port: 9000}]
  egress:
    # Remove the ports that you do not use, and add any others, such as an outbound proxy's.
    - ports: [{port: 53, protocol: UDP}, {port: 53}]
    # PostgreSQL and PgBouncer
    - ports: [{port: 5432}, {port: 6432}]
    # Kafka's default port, and the TLS and SASL ports of Strimzi and Amazon MSK
    - ports: [{port: 9092}, {port: 9093}, {port: 9094}, {port: 9096}, {port: 9098}]
    # An OpenTelemetry collector
    - ports: [{port: 4318}]
    # Port 443 is for transmitters, receivers and action targets. Port 80 is for OCSP and CRL checks of their certificates.
    - to: [{ipBlock: {cidr: 0.0.0.0/0, except: [169.254.0.0/16]}}]
      ports: [{port: 443}, {port: 80}]
