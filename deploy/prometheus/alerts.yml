# Planners and executors both report the gauges of their zones, so a rule counts one of the two.
groups:
  - name: reslot-pipeline
    rules:
      - alert: ReslotServiceDown
        expr: >
          max by (service) (reslot_ready) == 0
          or absent(reslot_ready{service="ingest"})
          or absent(reslot_ready{service="planner"})
          or absent(reslot_ready{service="executor"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No {{ $labels.service }} is ready. Its log and /readyz say why."

      - alert: ReslotZoneStopped
        expr: max(sum by (service) (reslot_stopped_zones)) > 0
        labels: {severity: critical}
        annotations:
          summary: "Stopped zones: {{ $value }}. `reslot status` names them, with the cause."

      # A service mostly finds these as it starts, before the first scrape, where increase() is blind.
      - alert: ReslotInputsExpired
        expr: >
          sum by (service) (
            (reslot_expired_inputs_total and time() - process_start_time_seconds < 3600)
            or reslot_expired_inputs_total - reslot_expired_inputs_total offset 1h
          ) > 0
        labels: {severity: critical}
        annotations:
          summary: "Messages that expired before {{ $labels.service }} read them: {{ $value }}."

      - alert: ReslotStalled
        expr: reslot_lag_messages > 0 and increase(reslot_messages_read_total[5m]) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.service }} at {{ $labels.instance }} has work and takes none."

      - alert: ReslotNotReady
        expr: reslot_ready == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.service }} at {{ $labels.instance }} is not ready. /readyz says why."

      - alert: ReslotRestarting
        expr: changes(process_start_time_seconds[15m]) >= 3 and reslot_ready
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.service }} at {{ $labels.instance }} keeps restarting."

      - alert: ReslotLagging
        expr: sum by (service) (reslot_lag_messages) > 1000
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.service }} is {{ $value }} messages behind. Start more of it."

      - alert: ReslotRedisFaults
        expr: sum(increase(reslot_redis_faults_total[2m])) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Calls to Redis keep failing. It may be slow, full or out of reach.

  - name: reslot-warehouse
    rules:
      - alert: ReslotDeadLetters
        expr: sum by (service) (increase(reslot_dead_letters_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.service }} refused messages. See `reslot dead-letters list --pending`."

      - alert: ReslotMovesOverdue
        expr: sum(reslot_overdue_moves{service="executor"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Overdue moves: {{ $value }}. `reslot status` shows their zones."

      - alert: ReslotReceiptsWaiting
        expr: sum(reslot_waiting_receipts{service="planner"}) > 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "Receipts that wait for room: {{ $value }}. `reslot status` shows their zones."

      # Leave this one out if the planners use the assignment method or --objective time.
      - alert: ReslotPlansUnproved
        expr: >
          sum(increase(reslot_plans_proved_total[1h])) / sum(increase(reslot_plans_total[1h])) < 0.5
          and sum(increase(reslot_plans_total[1h])) >= 20
        for: 30m
        labels: {severity: info}
        annotations:
          summary: Most plans are not proved best. Raise the planners' time limit, or tidy the zones.
