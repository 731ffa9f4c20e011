# The paper's own year, 2011: a large download, and work for a cluster or a long weekend (docs/clusters.md).
# For your own 2011 files with medallions, name them in trips.files.
name: paper
streets:
  source: dataset:nyc-2011-network
trips:
  files: dataset:nyc-2011-trips
  time_zone: America/New_York
travel:
  method: paper
sharing:
  oracle:
    delays_s: [1, 3, 5, 7, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 121, 181, 241, 301]
  online:
    delays_s: [1, 5, 10, 20, 30, 40, 50, 60, 90, 120, 150, 180, 240, 300]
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
