# A whole Prometheus configuration for a few agents. The rules and the dashboard expect this job name.
global:
  scrape_interval: 30s # An agent reads its radios this often.
rule_files: [alerts.yml]
scrape_configs:
  - job_name: apscout
    # Only where the agents have a metrics-token:
    # authorization: {credentials_file: /etc/prometheus/apscout-token}
    static_configs:
      - targets: ["192.168.1.1:9841", "192.168.1.2:9841"]
        labels: {site: depot}
