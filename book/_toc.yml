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
  - caption: The reproduction
    chapters:
      - file: algorithm
      - file: reproduction
      - file: freedoms
      - file: readings
      - file: findings
  - caption: Beyond the paper
    chapters:
      - file: exact-filter
      - file: yardsticks
      - file: tolerances
      - file: real-capsules
      - file: export
      - file: listening
  - caption: Make it yours
    chapters:
      - file: designer
      - file: your-array
      - file: apply
      - file: rerun
      - file: sweep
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
