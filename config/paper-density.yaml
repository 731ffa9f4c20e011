# The same real day, adjusted to resemble the paper's 2011 data, at the delays of its Fig. 3.
# The adjustment was chosen with that figure in view: agreement shows consistency, not replication.
name: paper-density
streets:
  source: dataset:manhattan-4091
trips:
  files: dataset:nyc-taxi-2015-12-01
  fleet: yellow
  time_zone: America/New_York
  adjust:
    trips_per_day: 419000
    rounded_share: 0.5
travel:
  method: network
sharing:
  oracle:
    delays_s: [1, 3, 5, 7, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 121, 181, 241, 301]
  online:
    delays_s: [1, 5, 10, 20, 30, 40, 50, 60, 90, 120, 150, 180, 240, 300]
saturation:
  # Single samples scatter by 0.4 points, which would blur the comparison with Fig. 3C.
  repeats: 50
comparison:
  enabled: true
fleet:
  enabled: false
traffic:
  enabled: false
passengers:
  enabled: false
reliability:
  enabled: false
scaling:
  enabled: false
