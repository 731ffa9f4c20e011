# A real day: the yellow cabs of 1 December 2015, on the OpenStreetMap of 2019.
name: manhattan
streets:
  source: dataset:manhattan-osm-2019
  boundary: dataset:manhattan-boundary
  # The paper's classes, and the expressways and ramps that its 4,091-node network also has.
  road_classes: [primary, secondary, tertiary, residential, unclassified, road, living_street,
    motorway, trunk, motorway_link, trunk_link, primary_link, secondary_link, tertiary_link]
  merge_within_m: 15
trips:
  files: dataset:nyc-taxi-2015-12-01
  fleet: yellow
  time_zone: America/New_York
sharing:
  oracle:
    delays_s: [1, 10, 30, 60, 90, 120, 180, 240, 300]
  online:
    delays_s: [1, 10, 30, 60, 90, 120, 150, 180, 240, 300]
larger_rides:
  k: 6
  boarding_s: [0, 30]
# The fares are the recorded ones, in dollars. The riders' values are the defaults of ExMAS (Kucharski and
# Cats, 2020), and the cost is a round number. Both are assumptions, not measurements of this day.
fares:
  sweep_only: true
  discounts: [0.05, 0.1, 0.15, 0.2, 0.3, 0.4]
  value_of_time: 12.6
  discomfort: 1.3
  cost_per_hour: 30
service:
  busiest_hours: 2
