# Eight real weekdays of 2016, to see how much the saving differs between days. docs/scenarios.md has the result.
name: manhattan-2016
streets:
  source: dataset:manhattan-4091
trips:
  files: dataset:nyc-2016-weekdays
  time_zone: America/New_York
  # Every start is on the full minute.
  spread_starts: 60
travel:
  method: network
sharing:
  oracle:
    delays_s: [300]
  online:
    delays_s: [60, 120, 300]
    k: 2
  windows:
    windows_s: []
scenarios:
  named:
    online: {}
    two minutes: {headline.delay_s: 120}
    half are willing: {sharing.willing_share: 0.5}
saturation:
  enabled: false
structure:
  enabled: false
scaling:
  enabled: false
fleet:
  enabled: false
figures:
  paper: false
