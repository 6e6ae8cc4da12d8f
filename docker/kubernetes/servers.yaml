# Servers with a store each. They need the secrets pathlift-tls and pathlift-token: see
# docs/server.md.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: pathlift
spec:
  replicas: 3
  serviceName: pathlift-servers
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app.kubernetes.io/name: pathlift, app.kubernetes.io/component: server}
  template:
    metadata:
      labels: {app.kubernetes.io/name: pathlift, app.kubernetes.io/component: server}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false # They would be variables named PATHLIFT_*.
      terminationGracePeriodSeconds: 15
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: pathlift, app.kubernetes.io/component: server}
      containers:
        - name: server
          image: registry.example/pathlift:0.3.0
          env:
            - {name: PATHLIFT_TLS_CERT, value: /etc/pathlift/tls/tls.crt}
            - {name: PATHLIFT_TLS_KEY, value: /etc/pathlift/tls/tls.key}
            - {name: PATHLIFT_TOKEN_FILE, value: /etc/pathlift/token/token}
            - {name: PATHLIFT_LOG_FORMAT, value: json}
            - {name: PATHLIFT_MAX_STORED, value: 8GiB}
            - {name: PATHLIFT_COUNT_THREADS, value: "4"}
            # For the probes. Kubernetes' own gRPC probe cannot use TLS.
            - {name: PATHLIFT_SERVER, value: "127.0.0.1:7461"}
            - {name: PATHLIFT_TLS_CA, value: /etc/pathlift/tls/ca.crt}
            - {name: PATHLIFT_TLS_SERVER_NAME, value: pathlift}
          ports:
            - {name: grpc, containerPort: 7461}
          readinessProbe:
            exec: {command: [pathlift, health]}
            periodSeconds: 5
            timeoutSeconds: 6
          livenessProbe:
            exec: {command: [pathlift, health]}
            periodSeconds: 30
            timeoutSeconds: 6
            failureThreshold: 10
          resources:
            requests: {cpu: "4", memory: 4Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: store, mountPath: /var/lib/pathlift}
            - {name: tls, mountPath: /etc/pathlift/tls, readOnly: true}
            - {name: token, mountPath: /etc/pathlift/token, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: pathlift-tls}
        - name: token
          secret: {secretName: pathlift-token}
  volumeClaimTemplates:
    - metadata:
        name: store
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
---
# Any one server, for the length of a connection.
apiVersion: v1
kind: Service
metadata:
  name: pathlift
spec:
  selector: {app.kubernetes.io/name: pathlift, app.kubernetes.io/component: server}
  ports:
    - {name: grpc, port: 7461, targetPort: grpc}
---
# Each server by name: pathlift-0.pathlift-servers, and so on.
apiVersion: v1
kind: Service
metadata:
  name: pathlift-servers
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: pathlift, app.kubernetes.io/component: server}
  ports:
    - {name: grpc, port: 7461, targetPort: grpc}
