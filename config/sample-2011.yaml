# An independent check: a real sample of 1 February 2011, unadjusted, against the paper's Fig. 3C.
# It holds about one trip in thirteen, so its other results are those of a thin day.
name: sample-2011
streets:
  source: dataset:manhattan-4091
trips:
  files: dataset:nyc-2011-02-01-sample
  time_zone: America/New_York
travel:
  method: network
sharing:
  oracle:
    delays_s: [60, 120, 300]
  online:
    delays_s: [60, 120, 300]
  windows:
    windows_s: []
saturation:
  # 61, 27.5 and 13.7 are the sizes of the published markers.
  kept_pct: [100, 80, 61, 42, 27.5, 20, 13.7, 8, 4]
  repeated_up_to_pct: 80
comparison:
  enabled: true
  is_sample: true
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
