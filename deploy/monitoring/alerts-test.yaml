# promtool test rules deploy/monitoring/alerts-test.yaml
rule_files: [alerts.yaml]
evaluation_interval: 1m
tests:
  - name: A surge is measured against the source's own normal rate
    interval: 1m
    input_series:
      - {series: 'ssf_hub_revocations_total{source="busy"}', values: "0+500x70"}
      - {series: 'ssf_hub_revocations_total{source="faulty"}', values: "0+2x60 2000+2000x9"}
      - {series: 'ssf_hub_revocations_total{source="quiet"}', values: "0+0x60 5+5x9"}
    alert_rule_test:
      - {alertname: SsfHubRevocationSurge, eval_time: 60m}
      - alertname: SsfHubRevocationSurge
        eval_time: 63m
        exp_alerts:
          - exp_labels: {source: faulty, severity: critical}
            exp_annotations: {summary: "faulty revokes far more than usual. If it is at fault, withdraw its events."}
  - name: A receiver that is behind or misses events is reported, and one that disabled its stream is not
    interval: 1m
    input_series:
      - {series: 'ssf_hub_transmitter_oldest_seconds{receiver="down"}', values: "0+60x20"}
      - {series: 'ssf_hub_transmitter_dropped_total{receiver="down", reason="backlog"}', values: "0x17 5x3"}
      - {series: 'ssf_hub_transmitter_dropped_total{receiver="off", reason="disabled"}', values: "0+5x20"}
    alert_rule_test:
      - {alertname: SsfHubReceiverBehind, eval_time: 15m}
      - {alertname: SsfHubReceiverMissesEvents, eval_time: 15m}
      - alertname: SsfHubReceiverBehind
        eval_time: 20m
        exp_alerts:
          - exp_labels: {receiver: down, severity: warning}
            exp_annotations: {summary: A SET for down has waited for 20m 0s.}
      - alertname: SsfHubReceiverMissesEvents
        eval_time: 20m
        exp_alerts:
          - exp_labels: {receiver: down, severity: critical}
            exp_annotations: {summary: "SETs for down were dropped at a limit, or rejected by it."}
  - name: Consumers that stop are reported
    interval: 1m
    input_series:
      - {series: ssf_hub_consumer_lag_seconds, values: "2 2 60+60x5"}
    alert_rule_test:
      - {alertname: SsfHubConsumersBehind, eval_time: 3m}
      - alertname: SsfHubConsumersBehind
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: The state topics are 4m 0s behind. Checks are not affected.}
  - name: The first burst of rejections is reported, even if it came before the first scrape
    interval: 1m
    input_series:
      - {series: 'ssf_hub_rejections_total{source="known", err="invalid_key"}', values: "0x29 30x30"}
      - {series: 'ssf_hub_rejections_total{source="new", err="invalid_key"}', values: "_x30 30x30"}
      - {series: 'ssf_hub_rejections_total{source="few", err="invalid_key"}', values: "_x30 10x30"}
    alert_rule_test:
      - {alertname: SsfHubRefusals, eval_time: 29m}
      - alertname: SsfHubRefusals
        eval_time: 31m
        exp_alerts:
          - exp_labels: {source: known, err: invalid_key, severity: warning}
            exp_annotations: {summary: Tokens for known are refused with invalid_key.}
          - exp_labels: {source: new, err: invalid_key, severity: warning}
            exp_annotations: {summary: Tokens for new are refused with invalid_key.}
      - {alertname: SsfHubRefusals, eval_time: 47m}
  - name: Old rejections are not reported again after a gap in the scrapes
    interval: 1m
    input_series:
      - {series: 'ssf_hub_rejections_total{source="idp", err="invalid_key"}', values: "500x29 _x20 500x30"}
    alert_rule_test:
      - {alertname: SsfHubRefusals, eval_time: 55m}
  - name: One replica of two is missing
    interval: 1m
    input_series:
      - {series: 'ssf_hub_staleness_seconds{instance="a"}', values: "0x30"}
      - {series: 'ssf_hub_staleness_seconds{instance="b"}', values: "0x9 stale"}
      - {series: 'ssf_hub_staleness_seconds{instance="c"}', values: "_x20 0x10"}
    alert_rule_test:
      - {alertname: SsfHubReplicaMissing, eval_time: 14m}
      - alertname: SsfHubReplicaMissing
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Too few replicas are running: 1."}
      - {alertname: SsfHubReplicaMissing, eval_time: 20m}
  - name: A replica that never reached Kafka is named, and does not count as running
    interval: 1m
    input_series:
      - {series: 'ssf_hub_staleness_seconds{instance="a"}', values: "0x10"}
      - {series: 'ssf_hub_staleness_seconds{instance="b"}', values: "0x10"}
      - {series: 'ssf_hub_services_reached{instance="a"}', values: "0 1x9"}
      - {series: 'ssf_hub_services_reached{instance="b"}', values: "0x10"}
    alert_rule_test:
      - {alertname: SsfHubReplicaNotConnected, eval_time: 2m}
      - alertname: SsfHubReplicaNotConnected
        eval_time: 3m
        exp_alerts:
          - exp_labels: {instance: b, severity: warning}
            exp_annotations: {summary: b has not reached both PostgreSQL and Kafka since it started.}
      - alertname: SsfHubReplicaMissing
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Too few replicas are running: 1."}
