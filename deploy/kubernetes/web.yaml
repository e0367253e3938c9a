apiVersion: apps/v1
kind: Deployment
metadata:
  name: reslot-web
spec:
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: reslot, app.kubernetes.io/component: web}
  template:
    metadata:
      labels: {app.kubernetes.io/name: reslot, app.kubernetes.io/component: web}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
      volumes: [{name: secrets, secret: {secretName: reslot}}]
      containers:
        - name: web
          image: reslot
          args: [web, --listen, ":8080", --token-file, /etc/reslot/web-token]
          envFrom: [{configMapRef: {name: reslot}}]
          volumeMounts: [{name: secrets, mountPath: /etc/reslot, readOnly: true}]
          ports: [{name: http, containerPort: 8080}]
          livenessProbe: {tcpSocket: {port: http}}
          readinessProbe: {tcpSocket: {port: http}}
          resources:
            requests: {cpu: 50m, memory: 64Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            readOnlyRootFilesystem: true
---
apiVersion: v1
kind: Service
metadata:
  name: reslot-web
spec:
  selector: {app.kubernetes.io/name: reslot, app.kubernetes.io/component: web}
  ports: [{name: http, port: 8080, targetPort: http}]
