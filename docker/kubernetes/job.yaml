# Lists the paths of /data/graph.edges into a file for each shard. The claim pathlift-data must be
# ReadWriteMany, with working file locks.
#
# An index may run twice. A later pod goes on where the file ends, and adds nothing to a whole one.
# A pod that meets a running one fails on the file's lock, and is tried again.
apiVersion: batch/v1
kind: Job
metadata:
  name: pathlift-paths
spec:
  completionMode: Indexed
  completions: 12 # The N of --shard.
  parallelism: 12
  backoffLimitPerIndex: 6
  podReplacementPolicy: Failed
  podFailurePolicy:
    rules:
      - action: Ignore # An eviction is not the shard's fault.
        onPodConditions: [{type: DisruptionTarget, status: "True"}]
      - action: FailJob # Wrong usage.
        onExitCodes: {containerName: shard, operator: In, values: [2]}
  template:
    metadata:
      labels: {app.kubernetes.io/name: pathlift, app.kubernetes.io/component: shard}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      # As process 1 the client would ignore SIGTERM.
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: shard
          image: registry.example/pathlift:0.3.0
          command: [pathlift]
          args:
            - paths
            - /data/graph.edges # A file, not an id, so that whichever server answers gets it.
            - -k
            - "7"
            - --shard=$(JOB_COMPLETION_INDEX)/12
            - --pin=/data/paths.pin # So that servers of any release cut the shards alike.
            - --output=/data/paths-$(JOB_COMPLETION_INDEX).tsv
            - --resume
            - --wait # For servers that are still starting.
          env:
            - {name: PATHLIFT_SERVER, value: "pathlift:7461"}
            - {name: PATHLIFT_TLS_CA, value: /etc/pathlift/tls/ca.crt}
            - {name: PATHLIFT_TLS_SERVER_NAME, value: pathlift}
            - {name: PATHLIFT_TOKEN_FILE, value: /etc/pathlift/token/token}
          resources:
            requests: {cpu: "1", memory: 512Mi}
            limits: {memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: tls, mountPath: /etc/pathlift/tls, readOnly: true}
            - {name: token, mountPath: /etc/pathlift/token, readOnly: true}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: pathlift-data}
        - name: tls
          secret:
            secretName: pathlift-tls
            items: [{key: ca.crt, path: ca.crt}]
        - name: token
          secret: {secretName: pathlift-token}
