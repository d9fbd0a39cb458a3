format: jb-book
root: index
parts:
  - caption: The result
    chapters:
      - file: reproduction
      - file: claims
        sections:
          - file: findings
          - file: readings
      - file: rerun
      - file: own-idea
  - caption: The paper, step by step
    chapters:
      - file: equations
      - file: two-microphones
      - file: signal-model
        sections:
          - file: metrics
          - file: superdirective
      - file: ideal-pattern
        sections:
          - file: problem
          - file: steering
      - file: jacobi-anger
      - file: minimum-norm
        sections:
          - file: by-hand
          - file: aliasing
      - file: algorithm
        sections:
          - file: one-page
  - caption: Beyond the paper
    chapters:
      - file: exact-filter
        sections:
          - file: freedoms
          - file: yardsticks
      - file: tolerances
        sections:
          - file: why-this-array
          - file: sweep
          - file: real-capsules
          - file: export
          - file: apply
      - file: designer
        sections:
          - file: listening
          - file: your-array
  - caption: The manual
    chapters:
      - file: parameters
        sections:
          - file: notation
          - file: formats
      - file: api
        sections:
          - file: api-chapters
          - file: running
      - file: maintaining
        sections:
          - file: benchmark
          - file: upgrading
      - file: citing
        sections:
          - file: bibliography
