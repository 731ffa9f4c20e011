# A pilot of three minibuses in a small generated town. docs/minibus.md walks through it.
name: minibus
demo:
  days: 5
  first_day: 2024-03-04
  trips_per_day: 200
  avenues: 11
  streets: 21
  booked_share: 0.4
  dirty_share: 0
service:
  # A file with these columns can stand here in place of the list.
  starts:
    - {node: 116, capacity: 8, shift_start: "06:00", shift_end: "14:00"}
    - {node: 116, capacity: 8, shift_start: "14:00", shift_end: "22:00"}
    - {node: 50, capacity: 16, shift_start: "07:00", shift_end: "20:00"}
  count: passengers
  wait_s: 600
  delay_s: 1200
  boarding_s: 30
  # Every third street, at every second avenue.
  meeting_points: [
    13, 15, 17, 19, 21, 46, 48, 50, 52, 54, 79, 81, 83, 85, 87, 112, 114, 116, 118, 120, 145, 147,
    149, 151, 153, 178, 180, 182, 184, 186, 211, 213, 215, 217, 219]
  traffic: random
  on_time_pct: 95
scenarios:
  named:
    pilot: {}
    no bookings: {service.bookings: false}
    door to door: {service.meeting_points: null}
    no margin: {service.on_time_pct: null}

# The rest only keeps the study short.
sharing:
  oracle: {delays_s: []}
  online: {delays_s: [300], k: 2}
  windows: {windows_s: []}
figures:
  paper: false
saturation:
  enabled: false
scaling:
  enabled: false
structure:
  enabled: false
