# Two dashboards report the same gauges, so gauges are combined with max or min, and counters with sum.
groups:
  - name: evalsync
    rules:
      - alert: EvalsyncRowsSkipped
        expr: max by (dataset) (evalsync_skip_ratio) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the results of {{ $labels.dataset }} are skipped. Each row's page says why."

      - alert: EvalsyncResultsErrored
        expr: max by (dataset) (evalsync_error_ratio) > 0.02
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the results of {{ $labels.dataset }} are errors. Check the target and the judge."

      - alert: EvalsyncCriteriaDrift
        expr: sum by (dataset) (max by (dataset, state) (evalsync_drift_rows)) > 0
        for: 1d
        labels: {severity: info}
        annotations:
          summary: "The source of {{ $labels.dataset }} has had drifted rows for a day, now {{ $value }}. Run evalsync sync on it."

      - alert: EvalsyncScoreDropped
        expr: min by (dataset) (evalsync_score_drift) < -0.05
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The pass rate of {{ $labels.dataset }} is more than 5 points below its baseline. Compare the runs to see if that is noise."

      - alert: EvalsyncJudgeDisagrees
        expr: min by (dataset) (evalsync_judge_agreement) < 0.8
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The judge of {{ $labels.dataset }} agrees with only {{ $value | humanizePercentage }} of the labelled answers."

      - alert: EvalsyncSourceQuiet
        # The second half keeps the alert when the ingest process, and so its series, is gone.
        expr: |
          time() - max by (dataset) (
            evalsync_source_last_read_timestamp_seconds
            or last_over_time(evalsync_source_last_read_timestamp_seconds[1d])
          ) > 1800
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The source of {{ $labels.dataset }} has not been read for half an hour. The dataset's page shows its problem."

      - alert: EvalsyncStageBehind
        # A large run is a long queue that shrinks. Only one that does not shrink is a fault.
        expr: |
          max by (stage) (evalsync_consumer_lag) > 0
          and max by (stage) (evalsync_consumer_lag) >= max by (stage) (evalsync_consumer_lag offset 10m)
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "The {{ $labels.stage }} stage is {{ $value }} records behind, and is not catching up."

      - alert: EvalsyncDeadLetters
        # The second half is for a counter that was born above zero.
        expr: |
          sum by (dataset) (increase(evalsync_dead_letters_total[1h])) > 0
          or sum by (dataset) (evalsync_dead_letters_total unless evalsync_dead_letters_total offset 1h) > 0
        labels: {severity: warning}
        annotations:
          summary: "Records of {{ $labels.dataset }} could not be read. The dataset's page shows the cause."

      - alert: EvalsyncDown
        # Under any job: by its name, by the pods' label, or by what the process reported when it was up.
        expr: >-
          up{job="evalsync"} == 0 or up{app="evalsync"} == 0
          or (up == 0 and on (job, instance) last_over_time(evalsync_consumer_lag[1d]))
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "evalsync at {{ $labels.instance }} does not answer."
