# For `promtool test rules`. Samples are a minute apart.
rule_files: [../../deploy/prometheus/alerts.yml]

tests:
  - name: One planner is not ready, then neither is
    interval: 1m
    input_series:
      - {series: 'reslot_ready{service="ingest", instance="i"}', values: 1x20}
      - {series: 'reslot_ready{service="executor", instance="e"}', values: 1x20}
      - {series: 'reslot_ready{service="planner", instance="p"}', values: 0x20}
      - {series: 'reslot_ready{service="planner", instance="q"}', values: 1x9 0x10}
    alert_rule_test:
      - {alertname: ReslotServiceDown, eval_time: 11m, exp_alerts: []}
      - alertname: ReslotServiceDown
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: critical, service: planner}
            exp_annotations:
              summary: "No planner is ready. Its log and /readyz say why."

  - name: The only executor is gone
    interval: 1m
    input_series:
      - {series: 'reslot_ready{service="ingest", instance="i"}', values: 1x20}
      - {series: 'reslot_ready{service="planner", instance="p"}', values: 1x20}
      - {series: 'reslot_ready{service="executor", instance="e"}', values: 1x9 stale}
    alert_rule_test:
      - {alertname: ReslotServiceDown, eval_time: 11m, exp_alerts: []}
      - alertname: ReslotServiceDown
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: critical, service: executor}
            exp_annotations:
              summary: "No executor is ready. Its log and /readyz say why."

  - name: A stopped zone counts once
    interval: 1m
    input_series:
      - {series: 'reslot_stopped_zones{service="planner", instance="p"}', values: 0 0 1 1}
      - {series: 'reslot_stopped_zones{service="executor", instance="e"}', values: 0 0 1 1}
    alert_rule_test:
      - {alertname: ReslotZoneStopped, eval_time: 1m, exp_alerts: []}
      - alertname: ReslotZoneStopped
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "Stopped zones: 1. `reslot status` names them, with the cause."

  - name: Lag is a stall only once nothing is read
    interval: 1m
    input_series:
      - {series: 'reslot_lag_messages{service="planner", instance="p"}', values: 5x40}
      - {series: 'reslot_messages_read_total{service="planner", instance="p"}', values: 0+10x19 190x20}
    alert_rule_test:
      - {alertname: ReslotStalled, eval_time: 20m, exp_alerts: []}
      - alertname: ReslotStalled
        eval_time: 31m
        exp_alerts:
          - exp_labels: {severity: critical, service: planner, instance: p}
            exp_annotations:
              summary: "planner at p has work and takes none."

  - name: A process stays unready
    interval: 1m
    input_series:
      - {series: 'reslot_ready{service="planner", instance="p"}', values: 0x20}
    alert_rule_test:
      - {alertname: ReslotNotReady, eval_time: 9m, exp_alerts: []}
      - alertname: ReslotNotReady
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, service: planner, instance: p}
            exp_annotations:
              summary: "planner at p is not ready. /readyz says why."

  - name: Only reslot's restarts count
    interval: 1m
    input_series:
      - {series: 'reslot_ready{service="planner", instance="p"}', values: 1x10}
      - {series: 'process_start_time_seconds{service="planner", instance="p"}', values: 1 1 2 3 4}
      - {series: 'process_start_time_seconds{service="other"}', values: 1+1x10}
    alert_rule_test:
      - {alertname: ReslotRestarting, eval_time: 3m, exp_alerts: []}
      - alertname: ReslotRestarting
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning, service: planner, instance: p}
            exp_annotations:
              summary: "planner at p keeps restarting."

  - name: Lag adds up over planners
    interval: 1m
    input_series:
      - {series: 'reslot_lag_messages{service="planner", instance="p"}', values: 600x20}
      - {series: 'reslot_lag_messages{service="planner", instance="q"}', values: 600x20}
    alert_rule_test:
      - {alertname: ReslotLagging, eval_time: 9m, exp_alerts: []}
      - alertname: ReslotLagging
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, service: planner}
            exp_annotations:
              summary: "planner is 1200 messages behind. Start more of it."

  - name: One Redis fault is no alert; steady ones are
    interval: 1m
    input_series:
      - {series: 'reslot_redis_faults_total{service="planner", instance="p"}', values: 0 1x9 2+1x10}
    alert_rule_test:
      - {alertname: ReslotRedisFaults, eval_time: 7m, exp_alerts: []}
      - alertname: ReslotRedisFaults
        eval_time: 18m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: "Calls to Redis keep failing. It may be slow, full or out of reach."

  - name: A dead letter is new, not old
    interval: 1m
    input_series:
      - {series: 'reslot_dead_letters_total{service="ingest", instance="i"}', values: 7x19 8x5}
    alert_rule_test:
      - {alertname: ReslotDeadLetters, eval_time: 19m, exp_alerts: []}
      - alertname: ReslotDeadLetters
        eval_time: 21m
        exp_alerts:
          - exp_labels: {severity: warning, service: ingest}
            exp_annotations:
              summary: "ingest refused messages. See `reslot dead-letters list --pending`."

  - name: Overdue moves count once
    interval: 1m
    input_series:
      - {series: 'reslot_overdue_moves{service="planner", instance="p"}', values: 3x20}
      - {series: 'reslot_overdue_moves{service="executor", instance="e"}', values: 3x20}
    alert_rule_test:
      - {alertname: ReslotMovesOverdue, eval_time: 14m, exp_alerts: []}
      - alertname: ReslotMovesOverdue
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: "Overdue moves: 3. `reslot status` shows their zones."

  - name: Waiting receipts count once
    interval: 1m
    input_series:
      - {series: 'reslot_waiting_receipts{service="planner", instance="p"}', values: 2x70}
      - {series: 'reslot_waiting_receipts{service="executor", instance="e"}', values: 2x70}
    alert_rule_test:
      - {alertname: ReslotReceiptsWaiting, eval_time: 59m, exp_alerts: []}
      - alertname: ReslotReceiptsWaiting
        eval_time: 60m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: "Receipts that wait for room: 2. `reslot status` shows their zones."

  - name: Plans stop being proved
    interval: 1m
    input_series:
      - {series: 'reslot_plans_total{service="planner", instance="p"}', values: 0+1x180}
      - {series: 'reslot_plans_proved_total{service="planner", instance="p"}', values: 0+1x90 90x90}
    alert_rule_test:
      - {alertname: ReslotPlansUnproved, eval_time: 100m, exp_alerts: []}
      - alertname: ReslotPlansUnproved
        eval_time: 170m
        exp_alerts:
          - exp_labels: {severity: info}
            exp_annotations:
              summary: "Most plans are not proved best. Raise the planners' time limit, or tidy the zones."

  - name: Inputs are found expired before the first scrape, and again much later
    interval: 1m
    input_series:
      - {series: 'reslot_expired_inputs_total{service="ingest", instance="i"}', values: 7x99 12x99}
      - {series: 'process_start_time_seconds{service="ingest", instance="i"}', values: 0x199}
    alert_rule_test:
      - alertname: ReslotInputsExpired
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical, service: ingest}
            exp_annotations: {summary: "Messages that expired before ingest read them: 7."}
      - {alertname: ReslotInputsExpired, eval_time: 90m, exp_alerts: []}
      - alertname: ReslotInputsExpired
        eval_time: 110m
        exp_alerts:
          - exp_labels: {severity: critical, service: ingest}
            exp_annotations: {summary: "Messages that expired before ingest read them: 5."}
