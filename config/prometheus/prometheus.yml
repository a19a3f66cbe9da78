# For docker/compose.yaml. Elsewhere, list the status port of every instance, not a load balancer.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yaml]

scrape_configs:
  - job_name: gatepass
    metrics_path: /actuator/prometheus
    static_configs:
      - targets: ["gatepass:8989"]
