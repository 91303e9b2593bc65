# Three coordinators and their workers, for Kubernetes 1.27 or later. docs/cluster.md has
# the steps that make the two secrets. Point both images at your own registry.
apiVersion: v1
kind: Service
metadata:
  name: coordinators
spec:
  clusterIP: None
  publishNotReadyAddresses: true # coordinators must find each other before they are ready
  selector: {app: nullswarm-coordinator}
  ports:
    - {name: nats, port: 4222}
    - {name: routes, port: 4223}
    - {name: raft, port: 4224}
    - {name: monitor, port: 4225}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: coordinator
spec:
  serviceName: coordinators
  replicas: 3
  ordinals: {start: 1}
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app: nullswarm-coordinator}
  template:
    metadata:
      labels: {app: nullswarm-coordinator}
    spec:
      enableServiceLinks: false # nullswarm refuses a NULLSWARM_ variable that it does not know
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, fsGroup: 65532, fsGroupChangePolicy: OnRootMismatch}
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels: {app: nullswarm-coordinator}
      containers:
        - name: coordinator
          image: nullswarm:0.1.0
          args: [coordinator, --data, /data, --log-format, json]
          env:
            - name: POD
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - {name: NULLSWARM_CONFIG, value: /settings/$(POD).yaml}
          resources:
            requests: {cpu: "1", memory: 1Gi}
          securityContext: {readOnlyRootFilesystem: true, allowPrivilegeEscalation: false}
          startupProbe:
            exec: {command: [/nullswarm, health, --alive]}
            timeoutSeconds: 10
            failureThreshold: 60
          livenessProbe:
            exec: {command: [/nullswarm, health, --alive]}
            timeoutSeconds: 10
          readinessProbe:
            exec: {command: [/nullswarm, health]}
            timeoutSeconds: 10
          volumeMounts:
            - {name: settings, mountPath: /settings, readOnly: true}
            - {name: data, mountPath: /data}
      volumes:
        - name: settings
          secret: {secretName: nullswarm-coordinators, defaultMode: 288} # 0440
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi} # twice store-limit
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: coordinator
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: nullswarm-coordinator}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  replicas: 4
  selector:
    matchLabels: {app: nullswarm-worker}
  template:
    metadata:
      labels: {app: nullswarm-worker}
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 30
      securityContext: {runAsNonRoot: true, fsGroup: 65532}
      containers:
        - name: worker
          image: nullswarm:0.1.0
          args: [worker, --config, /settings/worker.yaml, --workers, "4", --log-format, json]
          resources:
            requests: {cpu: "4", memory: 4Gi}
            limits: {memory: 4Gi}
          securityContext: {readOnlyRootFilesystem: true, allowPrivilegeEscalation: false}
          volumeMounts:
            - {name: settings, mountPath: /settings, readOnly: true}
      volumes:
        - name: settings
          secret: {secretName: nullswarm-worker, defaultMode: 288} # 0440
