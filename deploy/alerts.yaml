# Prometheus alert rules. List this file under `rule_files`. See docs/monitoring.md.
groups:
  - name: leasehold
    rules:
      - alert: LeaseholdStorageStalled
        expr: leasehold_commit_wait_seconds > 5
        labels:
          severity: critical
        annotations:
          summary: A commit on {{ $labels.instance }} has waited {{ $value | humanizeDuration }}.
          description: Nothing is written or granted until the disk, or etcd, answers.

      - alert: LeaseholdStorageSlow
        expr: >-
          rate(leasehold_commit_duration_seconds_sum[10m])
          / rate(leasehold_commit_duration_seconds_count[10m]) > 0.25
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Commits on {{ $labels.instance }} take {{ $value | humanizeDuration }} on average.
          description: The disk is worn or busy. Every write and every grant waits for a commit.

      - alert: LeaseholdCommitsFailing
        expr: increase(leasehold_commit_failures_total[5m]) > 0
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.instance }} cannot save changes.'
          description: The disk is full or broken. The log names the error.

      - alert: LeaseholdLeasesExpiring
        expr: increase(leasehold_grant_ends_total{reason="expired"}[5m]) > 0
        labels:
          severity: warning
        annotations:
          summary: Leases on {{ $labels.instance }} have expired.
          description: Holders are dying or cannot reach the store. The log names them.
