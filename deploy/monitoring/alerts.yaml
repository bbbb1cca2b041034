groups:
  - name: ssf-hub
    rules:
      - alert: SsfHubSourceNotActive
        expr: max by (source) (ssf_hub_source_active) == 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "The source {{ $labels.source }} is not active; its page in the console says why."}
      - alert: SsfHubStreamSilent
        # Set the threshold to twice the source's verify_every. For a source that the hub does not verify, use the
        # longest time that you expect between two events.
        expr: min by (source) (ssf_hub_source_silence_seconds) > 1800
        labels: {severity: warning}
        annotations: {summary: "Nothing has come from {{ $labels.source }} for {{ $value | humanizeDuration }}."}
      - alert: SsfHubBacklog
        expr: max(min_over_time(ssf_hub_outbox_backlog[2m])) > 1000
        labels: {severity: critical}
        annotations: {summary: "{{ $value }} events wait for Kafka. They are in force, but no action has run for them."}
      - alert: SsfHubDatabaseDown
        expr: sum(increase(ssf_hub_intake_total[5m])) > 0
        labels: {severity: critical}
        annotations: {summary: Events go to the intake topic because PostgreSQL does not answer.}
      - alert: SsfHubPushesDeferred
        expr: sum(rate(ssf_hub_push_deferred_total[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: Pushes are answered with 503.}
      - alert: SsfHubRefusals
        # A new series counts in full, because increase() misses what a replica counted before its first scrape.
        expr: |
          sum by (source, err) (
            (ssf_hub_rejections_total unless last_over_time(ssf_hub_rejections_total[1h] offset 15m))
            or increase(ssf_hub_rejections_total[15m])
          ) > 10
        labels: {severity: warning}
        annotations: {summary: "Tokens for {{ $labels.source }} are refused with {{ $labels.err }}."}
      - alert: SsfHubDeliveriesStuck
        expr: max by (action, state) (ssf_hub_deliveries{state=~"failed|held"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "{{ $value }} deliveries of {{ $labels.action }} are {{ $labels.state }}."}
      - alert: SsfHubTargetDown
        expr: sum by (action) (rate(ssf_hub_delivery_attempts_total{outcome="postponed"}[10m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "The target of {{ $labels.action }} keeps failing; its deliveries are retried."}
      - alert: SsfHubReceiverBehind
        expr: max by (receiver) (ssf_hub_transmitter_oldest_seconds) > 900
        for: 1m
        labels: {severity: warning}
        annotations: {summary: "A SET for {{ $labels.receiver }} has waited for {{ $value | humanizeDuration }}."}
      - alert: SsfHubReceiverMissesEvents
        expr: |
          sum by (receiver) (increase(ssf_hub_transmitter_dropped_total{reason=~"age|backlog"}[15m])) > 0
          or sum by (receiver) (increase(ssf_hub_transmitter_sets_total{outcome="refused"}[15m])) > 0
        labels: {severity: critical}
        annotations: {summary: "SETs for {{ $labels.receiver }} were dropped at a limit, or rejected by it."}
      - alert: SsfHubReplicaStale
        expr: ssf_hub_staleness_seconds > 30
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} may allow tokens that were revoked."}
      - alert: SsfHubReplicaMissing
        # Set the threshold to the number of replicas that you run.
        expr: count(ssf_hub_staleness_seconds unless ssf_hub_services_reached == 0) < 2
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "Too few replicas are running: {{ $value }}."}
      - alert: SsfHubReplicaNotConnected
        expr: ssf_hub_services_reached == 0
        for: 3m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} has not reached both PostgreSQL and Kafka since it started."}
      - alert: SsfHubConsumersBehind
        expr: min(ssf_hub_consumer_lag_seconds) > 60
        for: 2m
        labels: {severity: warning}
        annotations: {summary: "The state topics are {{ $value | humanizeDuration }} behind. Checks are not affected."}
      - alert: SsfHubRevocationSurge
        # More than 100 in five minutes, and ten times the source's average of the day before. A new source has none.
        expr: |
          sum by (source) (increase(ssf_hub_revocations_total[5m])) > 100
          unless sum by (source) (rate(ssf_hub_revocations_total[5m]))
            < 10 * avg_over_time((sum by (source) (rate(ssf_hub_revocations_total[5m])))[1d:5m] offset 15m)
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.source }} revokes far more than usual. If it is at fault, withdraw its events."}
      - alert: SsfHubDeadLetters
        expr: sum(increase(ssf_hub_dead_letters_total[15m])) > 0
        labels: {severity: warning}
        annotations: {summary: A consumer has set records aside on the dead-letter topic.}
      - alert: SsfHubAbsent
        expr: absent(ssf_hub_staleness_seconds)
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "No replica is being scraped, so no other rule can fire."}
