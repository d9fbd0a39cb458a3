# For each page, the anchors that a release had, and where they lead.
algorithm:
  a-longer-search: parameters.html#searches
  another-crossover-a-textbook-ga: benchmark.html#textbook-gas
  convergence: "#the-search"
  other-seeds-and-a-longer-search: parameters.html#searches
  other-seeds-and-a-more-thorough-search: parameters.html#searches
  the-same-array-on-every-machine: maintaining.html#the-same-array-on-every-machine
  what-the-searches-share: "#why-the-problem-is-hard"
aliasing:
  two-directions-with-one-fingerprint: "#two-directions-that-sound-alike"
api:
  figures-result-folders-and-sliders: "#figures-and-result-folders"
  lsa-files-results: "#lsa-results"
  what-else-the-chapters-import: api-chapters.html
apply:
  warnings: "#warnings-about-the-taps"
benchmark:
  dependability: "#the-search"
  speed: "#the-search"
by-hand:
  step-1-split-the-target: "#step-1-split-the-idp"
claims:
  a-numerator-of-1: readings.html#a-numerator-of-1
  all-ten-searches: reproduction.html#fig-3-across-the-band
  change-this: readings.html#change-this
  five-equations: readings.html#five-equations
  in-numbers: "#where-it-holds"
  ten-readings-of-the-paper: readings.html#ten-readings-of-the-paper
  the-claims-and-their-controls: "#what-reproduces"
  the-tests: "#the-claims"
designer:
  design-an-array: "#drag-and-listen"
equations:
  index-of-equations: "#a-map-of-the-paper"
exact-filter:
  capsules-that-you-can-buy: why-this-array.html#the-rivals
  the-filter-or-the-array: "#the-filter-alone"
findings:
  averaging: readings.html#why-they-differ
  filter-23-is-not-distortionless: "#the-filter-is-not-distortionless"
  findings-in-other-chapters: "#where-the-paper-is-silent-or-slips"
  lsa-ii-s-filter-and-the-speed-of-sound: aliasing.html#singular-frequencies
  other-choices: "#where-the-paper-is-silent-or-slips"
  singular-frequencies: aliasing.html#singular-frequencies
  the-integral-over-angle: problem.html#the-error-at-one-frequency-and-angle
freedoms:
  change-this: "#freeing-one-thing-at-a-time"
  the-ladder: "#freeing-one-thing-at-a-time"
  the-reference-is-a-convention: "#freeing-one-thing-at-a-time"
  the-searches: "#freeing-one-thing-at-a-time"
  turning-the-capsules: own-idea.html#other-ideas
  turning-the-microphones: own-idea.html#other-ideas
  when-geometry-pays: "#freeing-one-thing-at-a-time"
ideal-pattern:
  equation-12: steering.html#equation-12
  equation-13: steering.html#equation-13
  equation-14: steering.html#equation-14
  equation-15: steering.html#equation-15
  splitting-it: steering.html#splitting-the-idp
  the-ideal-pattern: "#the-ideal-directivity-pattern"
  the-target: "#the-idp"
index:
  three-ways-in: "#where-to-start"
jacobi-anger:
  a-plane-wave-as-a-fourier-series: "#a-plane-wave-in-bessel-functions"
listening:
  listen: "#with-a-machine-running"
metrics:
  integrating: "#the-covariance-of-diffuse-noise"
problem:
  equation-24: minimum-norm.html#equation-24
  the-grid-and-the-integral: algorithm.html#the-grid-and-the-integral
readings:
  a-cost-of-your-own: own-idea.html#a-cost-of-your-own
  a-filter-of-your-own: own-idea.html#a-filter-of-your-own
  each-claim-under-each-reading: "#each-statement-under-each-reading"
  how-we-chose-them: "#ten-readings-of-the-paper"
  readings-of-the-paper: "#why-the-readings-differ"
real-capsules:
  a-thin-bass: "#weak-low-frequencies"
  real-capsules: "#real-microphones"
  your-own-capsules: "#your-own-microphones"
reproduction:
  across-the-band: "#fig-3-across-the-band"
  across-the-steering-range: "#fig-4-across-the-steering-range"
  change-this: readings.html#change-this
  fig-2-the-microphones-of-lsa-i: "#fig-2-the-microphones"
  fig-5-the-beam-itself: "#fig-5-the-beampattern"
  how-much-depends-on-the-seed: "#fig-3-across-the-band"
  in-numbers: claims.html#where-it-holds
  lsa-i-against-lsa-ii: "#the-paper-s-figures-reproduced"
  the-arrays: "#fig-1-the-arrays"
  the-beam-itself: "#fig-5-the-beampattern"
  the-claims: claims.html#the-claims
  the-tests: claims.html#the-claims
  what-changes-by-shape: readings.html#what-changes-by-shape
  where-it-holds: claims.html#where-it-holds
rerun:
  a-slider-of-your-own: running.html#a-slider-of-your-own
  no-checkout: running.html#no-checkout
signal-model:
  a-row-of-microphones: "#the-array-manifold-vector"
steering:
  any-row-of-like-capsules: "#any-array-of-identical-microphones"
  why-omnis-on-a-line-cannot-steer: "#the-even-and-odd-parts-of-the-idp"
superdirective:
  directivity-against-noise: "#df-against-wng"
sweep:
  change-this: "#what-to-buy"
  larger-sweeps: rerun.html#a-sweep
  what-more-microphones-and-more-room-buy: "#how-many-microphones"
tolerances:
  a-design-to-build: "#the-array-to-build"
  a-filter-for-known-tolerances: why-this-array.html#a-filter-for-known-tolerances
  a-production-run: why-this-array.html#a-production-run
  change-this: why-this-array.html#change-this
  choosing-the-floor: why-this-array.html#choosing-the-floor
  how-large-are-the-errors: why-this-array.html#how-large-is-the-mismatch
  noisy-capsules: why-this-array.html#noisy-microphones
  the-row-to-build: "#the-array-to-build"
  tolerances: why-this-array.html#how-large-is-the-mismatch
  which-tolerance-matters: why-this-array.html#a-production-run
  why-this-row: why-this-array.html#the-rivals
two-microphones:
  why-the-beam-will-not-turn: "#why-the-pair-cannot-be-steered"
yardsticks:
  the-ladder: "#the-yardsticks"
your-array:
  your-own-array: "#score-your-own-array"
