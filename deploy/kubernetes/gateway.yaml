apiVersion: apps/v1
kind: Deployment
metadata:
  name: reslot-gateway
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: reslot, app.kubernetes.io/component: gateway}
  template:
    metadata:
      labels: {app.kubernetes.io/name: reslot, app.kubernetes.io/component: gateway}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8081"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
      volumes: [{name: secrets, secret: {secretName: reslot}}]
      containers:
        - name: gateway
          image: reslot
          args:
            - gateway
            - --listen
            - ":8081"
            - --device-token-file=/etc/reslot/device-token
            - --erp-token-file=/etc/reslot/erp-token
          envFrom: [{configMapRef: {name: reslot}}]
          volumeMounts: [{name: secrets, mountPath: /etc/reslot, readOnly: true}]
          ports: [{name: http, containerPort: 8081}]
          livenessProbe: {httpGet: {path: /healthz, port: http}, timeoutSeconds: 5}
          readinessProbe: {httpGet: {path: /readyz, port: http}, timeoutSeconds: 5}
          resources:
            requests: {cpu: 100m, memory: 128Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            readOnlyRootFilesystem: true
---
apiVersion: v1
kind: Service
metadata:
  name: reslot-gateway
spec:
  selector: {app.kubernetes.io/name: reslot, app.kubernetes.io/component: gateway}
  ports: [{name: http, port: 8081, targetPort: http}]
