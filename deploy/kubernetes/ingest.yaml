apiVersion: apps/v1
kind: Deployment
metadata:
  name: reslot-ingest
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: reslot, app.kubernetes.io/component: ingest}
  template:
    metadata:
      labels: {app.kubernetes.io/name: reslot, app.kubernetes.io/component: ingest}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9100"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
      volumes: [{name: secrets, secret: {secretName: reslot}}]
      containers:
        - name: ingest
          image: reslot
          args: [ingest, --listen, ":9100"]
          envFrom: [{configMapRef: {name: reslot}}]
          volumeMounts: [{name: secrets, mountPath: /etc/reslot, readOnly: true}]
          ports: [{name: metrics, containerPort: 9100}]
          livenessProbe: {httpGet: {path: /healthz, port: metrics}, timeoutSeconds: 5}
          readinessProbe: {httpGet: {path: /readyz, port: metrics}, timeoutSeconds: 5}
          resources:
            requests: {cpu: 100m, memory: 64Mi}
            limits: {memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            readOnlyRootFilesystem: true
