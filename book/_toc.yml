format: jb-book
root: index
parts:
  - caption: The method
    chapters:
      - file: two-microphones
      - file: signal-model
      - file: metrics
      - file: superdirective
      - file: ideal-pattern
      - file: steering
      - file: jacobi-anger
      - file: minimum-norm
      - file: by-hand
      - file: aliasing
      - file: problem
      - file: algorithm
  - caption: The reproduction
    chapters:
      - file: reproduction
      - file: freedoms
      - file: readings
      - file: findings
  - caption: Building one
    chapters:
      - file: tolerances
      - file: sweep
      - file: real-capsules
      - file: export
      - file: apply
  - caption: Going further
    chapters:
      - file: exact-filter
      - file: yardsticks
      - file: listening
      - file: designer
      - file: your-array
      - file: rerun
  - caption: Reference
    chapters:
      - file: notation
      - file: equations
      - file: parameters
      - file: formats
      - file: api
      - file: upgrading
      - file: benchmark
      - file: maintaining
      - file: citing
      - file: bibliography
