# Needs KEDA. The group and the topic start with RESLOT_PREFIX.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: reslot-planner
spec:
  scaleTargetRef: {name: reslot-planner}
  # Never 0: a planner also acts on operators' commands, which make no lag.
  minReplicaCount: 1
  # The partitions of setup.yaml.
  maxReplicaCount: 12
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        # Each change moves zones, whose solvers are then built again.
        scaleDown: {stabilizationWindowSeconds: 600}
  triggers:
    - type: kafka
      metadata:
        bootstrapServersFromEnv: RESLOT_BROKERS
        consumerGroup: reslot.planner
        topic: reslot.events
        offsetResetPolicy: earliest
        lagThreshold: "200"
