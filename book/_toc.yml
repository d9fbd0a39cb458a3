format: jb-book
root: index
parts:
  - caption: The method
    chapters:
      - file: signal-model
      - file: metrics
      - file: ideal-pattern
      - file: steering
      - file: jacobi-anger
      - file: minimum-norm
      - file: problem
  - caption: The reproduction
    chapters:
      - file: algorithm
      - file: reproduction
      - file: findings
      - file: benchmark
  - caption: Make it yours
    chapters:
      - file: rerun
      - file: sweep
      - file: your-array
  - caption: Beyond the paper (our own work)
    chapters:
      - file: exact-filter
      - file: tolerances
      - file: export
      - file: listening
  - caption: Reference
    chapters:
      - file: notation
      - file: equations
      - file: parameters
      - file: formats
      - file: api
      - file: maintaining
      - file: citing
