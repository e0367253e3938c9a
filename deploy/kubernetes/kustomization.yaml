# kubectl apply -k deploy/kubernetes; docs/operating/deploy.md tells what to set first.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - setup.yaml
  - ingest.yaml
  - planner.yaml
  - planner-scaling.yaml
  - executor.yaml
  - gateway.yaml
  - web.yaml

images:
  - {name: reslot, newName: registry.example.com/reslot, newTag: 0.2.0}

configMapGenerator:
  - name: reslot
    literals:
      # KEDA resolves this name from its own namespace, so give it in full.
      - RESLOT_BROKERS=kafka.default.svc:9092
      - RESLOT_REDIS=redis://redis.default.svc:6379
      - RESLOT_LOG_FORMAT=json
      # The keys of the Secret `reslot` are files in /etc/reslot.
      # - RESLOT_REDIS_PASSWORD_FILE=/etc/reslot/redis-password
      # - RESLOT_KAFKA_CONFIG=/etc/reslot/kafka.properties
      # - RESLOT_WEBHOOK_SECRET_FILE=/etc/reslot/webhook-secret
