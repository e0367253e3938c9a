# For the Compose file. Docker's DNS gives an address for each container of a scaled service.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: reslot
    dns_sd_configs:
      - names: [ingest, planner, executor, gateway]
        type: A
        port: 9100
