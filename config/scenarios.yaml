# Scenarios on the synthetic city: does it matter more who is willing to pool, or how long they will wait?
# docs/scenarios.md walks through it.
name: scenarios
demo:
  days: 3
  trips_per_day: 4000
scenarios:
  named:
    everyone: {}
    cautious: {sharing.willing_share: 0.5}
  grid:
    headline.delay_s: [300, 120]
  sensitivity: true

# The rest only keeps the study short.
sharing:
  oracle: {delays_s: []}
  online: {delays_s: [300], k: 2}
  windows: {windows_s: []}
saturation: {enabled: false}
structure: {enabled: false}
scaling: {enabled: false}
service: {enabled: false}
figures: {paper: false}
