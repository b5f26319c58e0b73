datasets:
  - name: research
    files: research.jsonl
    target: {type: recorded, file: answers.jsonl}
    gate: {min_pass_rate: 0.8}
