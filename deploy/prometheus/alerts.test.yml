# promtool test rules alerts.test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - {series: 'evalsync_skip_ratio{dataset="bad"}', values: '0.63x60'}
      - {series: 'evalsync_skip_ratio{dataset="good"}', values: '0x60'}
    alert_rule_test:
      - {alertname: EvalsyncRowsSkipped, eval_time: 10m, exp_alerts: []}
      - alertname: EvalsyncRowsSkipped
        eval_time: 20m
        exp_alerts:
          - exp_labels: {dataset: bad, severity: warning}
            exp_annotations:
              summary: "63% of the results of bad are skipped. Each row's page says why."

  - interval: 1m
    input_series:
      - {series: 'evalsync_error_ratio{dataset="bad"}', values: '0.1x60'}
      - {series: 'evalsync_error_ratio{dataset="good"}', values: '0.01x60'}
    alert_rule_test:
      - {alertname: EvalsyncResultsErrored, eval_time: 10m, exp_alerts: []}
      - alertname: EvalsyncResultsErrored
        eval_time: 20m
        exp_alerts:
          - exp_labels: {dataset: bad, severity: warning}
            exp_annotations:
              summary: "10% of the results of bad are errors. Check the target and the judge."

  - interval: 1m
    input_series:
      - {series: 'evalsync_drift_rows{dataset="bad",state="missing",instance="a"}', values: '17x1600'}
      - {series: 'evalsync_drift_rows{dataset="bad",state="missing",instance="b"}', values: '17x1600'}
      - {series: 'evalsync_drift_rows{dataset="bad",state="stale",instance="a"}', values: '1x1600'}
      - {series: 'evalsync_drift_rows{dataset="mended",state="stale",instance="a"}', values: '1x600 0x1000'}
    alert_rule_test:
      - {alertname: EvalsyncCriteriaDrift, eval_time: 23h, exp_alerts: []}
      - alertname: EvalsyncCriteriaDrift
        eval_time: 25h
        exp_alerts:
          - exp_labels: {dataset: bad, severity: info}
            exp_annotations:
              summary: "The source of bad has had drifted rows for a day, now 18. Run evalsync sync on it."

  - interval: 1m
    input_series:
      - {series: 'evalsync_score_drift{dataset="bad"}', values: '-0.1x60'}
      - {series: 'evalsync_score_drift{dataset="good"}', values: '-0.02x60'}
    alert_rule_test:
      - {alertname: EvalsyncScoreDropped, eval_time: 10m, exp_alerts: []}
      - alertname: EvalsyncScoreDropped
        eval_time: 20m
        exp_alerts:
          - exp_labels: {dataset: bad, severity: warning}
            exp_annotations:
              summary: "The pass rate of bad is more than 5 points below its baseline. Compare the runs to see if that is noise."

  - interval: 1m
    input_series:
      - {series: 'evalsync_judge_agreement{dataset="bad"}', values: '0.7x60'}
      - {series: 'evalsync_judge_agreement{dataset="good"}', values: '0.9x60'}
    alert_rule_test:
      - {alertname: EvalsyncJudgeDisagrees, eval_time: 10m, exp_alerts: []}
      - alertname: EvalsyncJudgeDisagrees
        eval_time: 20m
        exp_alerts:
          - exp_labels: {dataset: bad, severity: warning}
            exp_annotations:
              summary: "The judge of bad agrees with only 70% of the labelled answers."

  - interval: 1m
    input_series:
      - {series: 'evalsync_source_last_read_timestamp_seconds{dataset="gone"}', values: '0+60x5'}
      - {series: 'evalsync_source_last_read_timestamp_seconds{dataset="good"}', values: '0+60x60'}
    alert_rule_test:
      - {alertname: EvalsyncSourceQuiet, eval_time: 30m, exp_alerts: []}
      - alertname: EvalsyncSourceQuiet
        eval_time: 50m
        exp_alerts:
          - exp_labels: {dataset: gone, severity: warning}
            exp_annotations:
              summary: "The source of gone has not been read for half an hour. The dataset's page shows its problem."

  - interval: 1m
    input_series:
      - {series: 'evalsync_consumer_lag{stage="sync"}', values: '40x60'}
      - {series: 'evalsync_consumer_lag{stage="judge"}', values: '9000-100x60'}
      - {series: 'evalsync_consumer_lag{stage="tally"}', values: '0x60'}
    alert_rule_test:
      - {alertname: EvalsyncStageBehind, eval_time: 20m, exp_alerts: []}
      - alertname: EvalsyncStageBehind
        eval_time: 30m
        exp_alerts:
          - exp_labels: {stage: sync, severity: critical}
            exp_annotations:
              summary: "The sync stage is 40 records behind, and is not catching up."

  - interval: 1m
    input_series:
      - {series: 'evalsync_dead_letters_total{dataset="bad"}', values: '0x80 1x40'}
      - {series: 'evalsync_dead_letters_total{dataset="good"}', values: '0x120'}
    alert_rule_test:
      - {alertname: EvalsyncDeadLetters, eval_time: 70m, exp_alerts: []}
      - alertname: EvalsyncDeadLetters
        eval_time: 90m
        exp_alerts:
          - exp_labels: {dataset: bad, severity: warning}
            exp_annotations:
              summary: "Records of bad could not be read. The dataset's page shows the cause."

  - interval: 1m
    input_series:
      - {series: 'evalsync_dead_letters_total{dataset="_unknown"}', values: '_x80 1x40'}
    alert_rule_test:
      - {alertname: EvalsyncDeadLetters, eval_time: 70m, exp_alerts: []}
      - alertname: EvalsyncDeadLetters
        eval_time: 90m
        exp_alerts:
          - exp_labels: {dataset: _unknown, severity: warning}
            exp_annotations:
              summary: "Records of _unknown could not be read. The dataset's page shows the cause."

  - interval: 1m
    input_series:
      - {series: 'up{job="evalsync",instance="sync:8080"}', values: '1x5 0x20'}
    alert_rule_test:
      - {alertname: EvalsyncDown, eval_time: 8m, exp_alerts: []}
      - alertname: EvalsyncDown
        eval_time: 15m
        exp_alerts:
          - exp_labels: {instance: "sync:8080", job: evalsync, severity: critical}
            exp_annotations:
              summary: "evalsync at sync:8080 does not answer."

  - interval: 1m
    input_series:
      - {series: 'up{job="pods",app="evalsync",instance="a:8080"}', values: '0x20'}
      - {series: 'up{job="pods",instance="b:8080"}', values: '1x2 0x20'}
      - {series: 'evalsync_consumer_lag{job="pods",instance="b:8080",stage="sync"}', values: '0x2'}
      - {series: 'up{job="pods",app="other",instance="c:8080"}', values: '0x20'}
    alert_rule_test:
      - alertname: EvalsyncDown
        eval_time: 15m
        exp_alerts:
          - exp_labels: {instance: "a:8080", job: pods, app: evalsync, severity: critical}
            exp_annotations:
              summary: "evalsync at a:8080 does not answer."
          - exp_labels: {instance: "b:8080", job: pods, severity: critical}
            exp_annotations:
              summary: "evalsync at b:8080 does not answer."
