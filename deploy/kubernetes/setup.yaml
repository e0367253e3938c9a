# Creates the topics that are missing. The services wait for them.
apiVersion: batch/v1
kind: Job
metadata:
  name: reslot-setup
spec:
  # A Job cannot be changed, so it goes away and the next `kubectl apply` makes it anew.
  ttlSecondsAfterFinished: 60
  template:
    metadata:
      labels: {app.kubernetes.io/name: reslot, app.kubernetes.io/component: setup}
    spec:
      restartPolicy: OnFailure
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
      volumes: [{name: secrets, secret: {secretName: reslot}}]
      containers:
        - name: setup
          image: reslot
          args: [setup, --partitions, "12", --wait, "180"]
          envFrom: [{configMapRef: {name: reslot}}]
          volumeMounts: [{name: secrets, mountPath: /etc/reslot, readOnly: true}]
          resources:
            requests: {cpu: 50m, memory: 32Mi}
            limits: {memory: 256Mi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            readOnlyRootFilesystem: true
