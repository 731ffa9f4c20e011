# Written by `make generated` for editors. The workflow checks configs by the code itself.
$defs:
  AdjustSettings:
    additionalProperties: false
    description: Two seeded steps that make a day resemble the paper's 2011 data. Both are off by default.
    properties:
      trips_per_day:
        anyOf:
        - maximum: 10000000
          minimum: 1
          type: integer
        - type: 'null'
        default: null
        description: Fill each day up to this many trips with copies shifted by 40 to 60 minutes.
        title: Trips Per Day
      rounded_share:
        default: 0.0
        description: Round the start of this share of the trips down to the minute.
        maximum: 1
        minimum: 0
        title: Rounded Share
        type: number
    title: AdjustSettings
    type: object
  ColumnSettings:
    additionalProperties: false
    description: 'Which column holds what: its name, or its position counted from 1. Those left out are detected.'
    properties:
      pickup_time:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: 'When the trip starts: a date and time, a Unix time, a time of day, or seconds from midnight.'
        title: Pickup Time
      pickup_date:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: The date, where `pickup_time` holds only the time of day.
        title: Pickup Date
      dropoff_time:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: When the trip ends.
        title: Dropoff Time
      dropoff_date:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: The date, where `dropoff_time` holds only the time of day.
        title: Dropoff Date
      duration_s:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: How long the trip takes, in seconds, m:ss or h:mm:ss, in place of `dropoff_time`.
        title: Duration S
      duration_min:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: How long the trip takes, in minutes or h:mm, in place of `dropoff_time`.
        title: Duration Min
      wait_s:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: The seconds from `pickup_time` until the rider got in. They delay the start and shorten the
          trip.
        title: Wait S
      booked_time:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: When the trip was booked. It is empty, or equal to the start, for a trip that was not booked
          ahead.
        title: Booked Time
      am_pm:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: AM or PM, where `pickup_time` is on a twelve-hour clock.
        title: Am Pm
      time_zone:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: 'The zone in which a row''s times are written: UTC, an offset such as +02:00, or Europe/Lisbon.'
        title: Time Zone
      pickup_lat:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: Latitude of the pickup, or its y.
        title: Pickup Lat
      pickup_lon:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: Longitude of the pickup, or its x.
        title: Pickup Lon
      dropoff_lat:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: Latitude of the drop-off, or its y.
        title: Dropoff Lat
      dropoff_lon:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: Longitude of the drop-off, or its x.
        title: Dropoff Lon
      pickup_point:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: 'The pickup in one cell: WKT, WKB, GeoJSON or a pair of numbers.'
        title: Pickup Point
      dropoff_point:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: The drop-off in one cell.
        title: Dropoff Point
      route:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: A line or a list of points, from the pickup to the drop-off.
        title: Route
      pickup_node:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: The network's ID of the pickup intersection, in place of coordinates.
        title: Pickup Node
      dropoff_node:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: The network's ID of the drop-off intersection, in place of coordinates.
        title: Dropoff Node
      pickup_zone:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: ID of the pickup zone, in place of coordinates. Needs `trips.zones`.
        title: Pickup Zone
      dropoff_zone:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: ID of the drop-off zone, in place of coordinates. Needs `trips.zones`.
        title: Dropoff Zone
      vehicle:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: ID of the cab.
        title: Vehicle
      passengers:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: The number of passengers.
        title: Passengers
      fleet:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: The fleet's name, which `trips.fleet` chooses from.
        title: Fleet
      status:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - items:
            anyOf:
            - minimum: 1
              type: integer
            - type: string
          type: array
        - type: 'null'
        default: null
        description: Whether the trip was completed or cancelled. It may be a list of columns.
        title: Status
      mode:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: The mode of travel.
        title: Mode
      count:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: How many trips the row stands for, as in an origin-destination table. It may be a fraction.
        title: Count
      period_end:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: With `count`, the end of the period that begins at `pickup_time`.
        title: Period End
      fare:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: 'What the rider paid. A negative fare that reverses another row is dropped as a refund. If
          you name it,

          it goes before a tariff, unless `trips.detect` is false.'
        title: Fare
      pooled:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: 'Whether the trip was in fact shared: a flag, or the number of trips in its ride.'
        title: Pooled
      route_gaps:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: Whether points are missing from the `route`, so that their number does not give the duration.
        title: Route Gaps
      time:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: In a GPS trace, the time of the point.
        title: Time
      lat:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: In a GPS trace, the latitude or y.
        title: Lat
      lon:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: In a GPS trace, the longitude or x.
        title: Lon
      occupied:
        anyOf:
        - minimum: 1
          type: integer
        - type: string
        - type: 'null'
        default: null
        description: Whether the cab has a passenger, at a point of a GPS trace or on a leg between two places.
        title: Occupied
      ignore:
        default: []
        description: Columns to leave unread, without a check.
        items:
          type: string
        title: Ignore
        type: array
    title: ColumnSettings
    type: object
  ComparisonSettings:
    additionalProperties: false
    description: The comparison with the published numbers.
    properties:
      enabled:
        default: false
        description: Whether to compare. It makes sense only for Manhattan at the paper's density.
        title: Enabled
        type: boolean
      is_sample:
        default: false
        description: The trips are a sample of one of the paper's days, so only Fig. 3C applies.
        title: Is Sample
        type: boolean
    title: ComparisonSettings
    type: object
  DemoSettings:
    additionalProperties: false
    description: The size of the synthetic city and of its trip records.
    properties:
      days:
        default: 2
        description: How many days of trips to generate.
        maximum: 3660
        minimum: 1
        title: Days
        type: integer
      first_day:
        default: '2024-03-05'
        description: The first of those days. The default is a Tuesday.
        format: date
        title: First Day
        type: string
      trips_per_day:
        default: 12000
        description: The number of rows per day, including the faulty ones.
        maximum: 1000000
        minimum: 1
        title: Trips Per Day
        type: integer
      avenues:
        default: 9
        description: The number of roads that run the length of the city.
        maximum: 20
        minimum: 3
        title: Avenues
        type: integer
      streets:
        default: 56
        description: The number of roads that cross the avenues.
        maximum: 100
        minimum: 3
        title: Streets
        type: integer
      booked_share:
        default: 0
        description: The share of trips that are booked, between half an hour and a day ahead.
        maximum: 1
        minimum: 0
        title: Booked Share
        type: number
      dirty_share:
        default: 0.02
        description: The share of rows with a fault of real records, such as no GPS fix or a place off the map.
        maximum: 0.5
        minimum: 0
        title: Dirty Share
        type: number
    title: DemoSettings
    type: object
  DispatchSettings:
    additionalProperties: false
    description: The model that knows each trip up to δ before its start, at the Online model's delays and window.
    properties:
      enabled:
        default: true
        description: Whether to compute it.
        title: Enabled
        type: boolean
      step_s:
        anyOf:
        - minimum: 1
          type: integer
        - type: 'null'
        default: null
        description: How often the dispatcher decides. Unset, once per window.
        title: Step S
    title: DispatchSettings
    type: object
  DistrictSettings:
    additionalProperties: false
    description: Sharing, delay and traffic by district.
    properties:
      shapes:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: A file with a polygon for each district. Without it, there are no results by district.
        title: Shapes
      name_field:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The property of the shapes that names a district. By default it is `name`, or the only one.
        title: Name Field
    title: DistrictSettings
    type: object
  FareSettings:
    additionalProperties: false
    description: Fares, riders who share only if that leaves them better off, and the operator's costs.
    properties:
      enabled:
        default: false
        description: Whether riders choose by the fare. Unset, it is true if any other key here is set.
        title: Enabled
        type: boolean
      base:
        default: 0
        description: The tariff's charge for each trip. With no tariff, the fares are those of the records.
        minimum: 0
        title: Base
        type: number
      per_km:
        default: 0
        description: The tariff's charge for each kilometre of a trip's own fastest route.
        minimum: 0
        title: Per Km
        type: number
      per_minute:
        default: 0
        description: The tariff's charge for each minute of a trip's solo time.
        minimum: 0
        title: Per Minute
        type: number
      discount:
        default: 0.3
        description: The share of the fare that a rider in a shared ride does not pay.
        maximum: 1
        minimum: 0
        title: Discount
        type: number
      discounts:
        default:
        - 0.1
        - 0.2
        - 0.3
        - 0.4
        description: The discounts that `fares.csv` compares, beside `discount`.
        items:
          maximum: 1
          minimum: 0
          type: number
        title: Discounts
        type: array
      value_of_time:
        anyOf:
        - exclusiveMinimum: 0
          type: number
        - type: 'null'
        default: null
        description: What an hour of travelling alone is worth to a rider, in the currency of the fares.
        title: Value Of Time
      discomfort:
        default: 1.3
        description: The factor by which time in a shared cab feels longer.
        exclusiveMinimum: 0
        title: Discomfort
        type: number
      riders:
        default: []
        description: Classes of rider, each with its `share`, `value_of_time` and `discomfort`. They replace those
          keys.
        items:
          $ref: '#/$defs/RiderSettings'
        title: Riders
        type: array
      early:
        default: false
        description: Whether a rider may be picked up before the start, by up to Δ, as for trips that are planned
          ahead.
        title: Early
        type: boolean
      cost_per_hour:
        default: 0
        description: What an hour of driving with riders costs the operator.
        minimum: 0
        title: Cost Per Hour
        type: number
      cost_per_km:
        default: 0
        description: What a kilometre of driving with riders costs the operator.
        minimum: 0
        title: Cost Per Km
        type: number
      sweep_only:
        default: false
        description: Let fares decide who shares only in `fares.csv`, so that the study's other results stay the
          paper's.
        title: Sweep Only
        type: boolean
    title: FareSettings
    type: object
  FigureSettings:
    additionalProperties: false
    description: How figures are saved.
    properties:
      dpi:
        default: 200
        description: The resolution of the PNG files.
        maximum: 1200
        minimum: 30
        title: Dpi
        type: integer
      paper:
        default: true
        description: 'Whether to draw the paper''s own figures: Figs. 1 to 3, S1 to S3 and Table S1.'
        title: Paper
        type: boolean
    title: FigureSettings
    type: object
  FleetSettings:
    additionalProperties: false
    description: The fewest cabs that serve each day.
    properties:
      enabled:
        default: true
        description: Whether to compute it.
        title: Enabled
        type: boolean
      longest_gap_s:
        default: 900
        description: 'The most time between one ride''s end and the same cab''s next start, driving and waiting
          together. After

          a longer gap the cab has rested, and begins a new stint.'
        maximum: 86400
        minimum: 0
        title: Longest Gap S
        type: integer
    title: FleetSettings
    type: object
  HeadlineSettings:
    additionalProperties: false
    description: The setting that the report leads with, and that kilometres, delays, cabs and scenarios describe.
    properties:
      model:
        anyOf:
        - enum:
          - oracle
          - online
          - dispatch
          type: string
        - type: 'null'
        default: null
        description: Unset, it is the Online model if the study computes that, and else the Oracle model.
        title: Model
      delay_s:
        anyOf:
        - maximum: 14400
          minimum: 0
          type: integer
        - type: 'null'
        default: null
        description: The delay Δ. Unset, it is the one of the model's delays that is nearest to five minutes.
        title: Delay S
      k:
        default: 2
        description: The most trips in one ride.
        maximum: 10
        minimum: 2
        title: K
        type: integer
    title: HeadlineSettings
    type: object
  LargerRideSettings:
    additionalProperties: false
    description: The saving against the size of rides, with and without boarding time, at the headline's delay.
    properties:
      enabled:
        default: false
        description: Whether to compute it. Unset, it is true if any other key here is set.
        title: Enabled
        type: boolean
      k:
        default: 6
        description: The most trips in a ride. Every k up to this is computed.
        maximum: 10
        minimum: 3
        title: K
        type: integer
      boarding_s:
        default:
        - 0
        - 30
        description: The times for a stop that are compared, beside `sharing.boarding_s`.
        items:
          maximum: 600
          minimum: 0
          type: integer
        title: Boarding S
        type: array
    title: LargerRideSettings
    type: object
  LinkColumns:
    additionalProperties: false
    description: Which column, field or attribute of a network's links holds what. Those left out are detected.
    properties:
      source:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The ID of the node at which the link starts.
        title: Source
      target:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The ID of the node at which the link ends.
        title: Target
      source_x:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The longitude or easting of the link's start, in a map that has no table of nodes.
        title: Source X
      source_y:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The latitude or northing of the link's start.
        title: Source Y
      target_x:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The longitude or easting of the link's end.
        title: Target X
      target_y:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The latitude or northing of the link's end.
        title: Target Y
      geometry:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The link's line, as WKT, WKB or GeoJSON.
        title: Geometry
      name:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The name of the street.
        title: Name
      length:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The link's length.
        title: Length
      time:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The time that it takes to drive the link.
        title: Time
      backward_time:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The time from the link's end to its start, if that differs from `time`.
        title: Backward Time
      speed:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The speed on the link, in place of `time`.
        title: Speed
      speed_unit:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The unit of each link's speed, in cells such as `mph` or `25 mph`.
        title: Speed Unit
      direction:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: Whether the link is one-way. `streets.directions` says what its values mean.
        title: Direction
      forward:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: Whether taxis may drive from the link's start to its end. No, forbidden or a negative cost
          bars it.
        title: Forward
      backward:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: Whether taxis may drive from the link's end to its start.
        title: Backward
      modes:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The modes that may use the link.
        title: Modes
      road_class:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The class of road, such as residential or footway.
        title: Road Class
      access:
        default: []
        description: Columns that hold OSM's access tags, or that say yes or no to cars.
        items:
          type: string
        title: Access
        type: array
      level:
        default: []
        description: Columns that mark bridges, tunnels or layers. Lines on different levels do not meet.
        items:
          type: string
        title: Level
        type: array
      ignore:
        default: []
        description: Columns to leave unread, without a check.
        items:
          type: string
        title: Ignore
        type: array
    title: LinkColumns
    type: object
  MapFiles:
    additionalProperties: false
    description: The tables of a map, by their names in its folder or archive. Those left out are found by name.
    properties:
      nodes:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The file that lists the nodes.
        title: Nodes
      links:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The file that lists the links.
        title: Links
    title: MapFiles
    type: object
  NodeColumns:
    additionalProperties: false
    description: Which column or attribute of a network's nodes holds what. Those left out are detected.
    properties:
      id:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The ID by which the links refer to the node.
        title: Id
      x:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The node's longitude or easting.
        title: X
      y:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The node's latitude or northing.
        title: Y
      point:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The node's place in one cell, such as a WKT point.
        title: Point
    title: NodeColumns
    type: object
  OccupancySettings:
    additionalProperties: false
    description: Occupied and empty time of cabs, for Fig. S1.
    properties:
      off_service_gap_s:
        default: 1800
        description: A cab that goes longer than this between two trips is off service, not empty.
        maximum: 21600
        minimum: 60
        title: Off Service Gap S
        type: integer
    title: OccupancySettings
    type: object
  OnlineSettings:
    additionalProperties: false
    description: The model that links only trips that start close in time.
    properties:
      delays_s:
        default:
        - 10
        - 30
        - 60
        - 120
        - 180
        - 300
        description: The delays Δ to compute. An empty list switches the model off.
        items:
          maximum: 14400
          minimum: 0
          type: integer
        title: Delays S
        type: array
      window_s:
        default: 60
        description: 'δ: how far apart the starts of shared trips may be.'
        maximum: 86400
        minimum: 0
        title: Window S
        type: integer
      k:
        default: 3
        description: The most trips in a ride. Every k from 2 up to this is computed.
        maximum: 10
        minimum: 2
        title: K
        type: integer
    title: OnlineSettings
    type: object
  OracleSettings:
    additionalProperties: false
    description: The model that knows every trip in advance.
    properties:
      delays_s:
        default:
        - 10
        - 30
        - 60
        - 120
        - 180
        - 300
        description: The delays Δ to compute. An empty list switches the model off.
        items:
          maximum: 14400
          minimum: 0
          type: integer
        title: Delays S
        type: array
      k:
        default: 2
        description: The most trips in a ride. Every k up to this is computed. Over 2 suits small Δ or few trips.
        maximum: 10
        minimum: 2
        title: K
        type: integer
    title: OracleSettings
    type: object
  PassengerSettings:
    additionalProperties: false
    description: Waiting and delay, and sharing by hour and by place.
    properties:
      enabled:
        default: true
        description: Whether to compute it.
        title: Enabled
        type: boolean
      square_m:
        default: 400
        description: The side of the squares in which trips are counted by their origin.
        maximum: 100000
        minimum: 50
        title: Square M
        type: integer
    title: PassengerSettings
    type: object
  ReliabilitySettings:
    additionalProperties: false
    description: The headline rides of the busiest day, driven through traffic that differs from the estimates.
    properties:
      enabled:
        default: true
        description: Whether to compute it.
        title: Enabled
        type: boolean
      spread:
        anyOf:
        - maximum: 1.5
          minimum: 0
          type: number
        - type: 'null'
        default: null
        description: 'The spread of random traffic. Unset, it is `service.spread`, or else fitted to the error of
          the travel

          times.'
        title: Spread
    title: ReliabilitySettings
    type: object
  RiderSettings:
    additionalProperties: false
    description: One class of rider.
    properties:
      share:
        description: The share of trips whose riders are of this class.
        maximum: 1
        minimum: 0
        title: Share
        type: number
      value_of_time:
        description: What an hour of travelling alone is worth to these riders.
        exclusiveMinimum: 0
        title: Value Of Time
        type: number
      discomfort:
        anyOf:
        - exclusiveMinimum: 0
          type: number
        - type: 'null'
        default: null
        description: The factor by which time in a shared cab feels longer to them. Unset, it is `fares.discomfort`.
        title: Discomfort
    required:
    - share
    - value_of_time
    title: RiderSettings
    type: object
  SaturationSettings:
    additionalProperties: false
    description: Sharing against the number of trips, for Fig. 3C.
    properties:
      enabled:
        default: true
        description: Whether to compute it.
        title: Enabled
        type: boolean
      delay_s:
        default: 120
        description: The delay Δ of the Oracle model that is solved on each sample.
        maximum: 14400
        minimum: 0
        title: Delay S
        type: integer
      kept_pct:
        default:
        - 100
        - 95
        - 75
        - 50
        - 35
        - 25
        - 18
        - 12
        - 8
        - 5
        - 3
        - 2
        - 1
        description: The sizes of the samples, in percent of each day's vehicles, or of its trips where IDs are
          missing.
        items:
          exclusiveMinimum: 0
          maximum: 100
          type: number
        minItems: 1
        title: Kept Pct
        type: array
      repeats:
        default: 10
        description: How many samples are drawn at each small size, where chance matters most.
        maximum: 100
        minimum: 1
        title: Repeats
        type: integer
      repeated_up_to_pct:
        default: 10
        description: The largest size that is drawn more than once.
        exclusiveMaximum: 100
        minimum: 0
        title: Repeated Up To Pct
        type: number
    title: SaturationSettings
    type: object
  ScalingSettings:
    additionalProperties: false
    description: Measured sharing against the scaling law.
    properties:
      enabled:
        default: true
        description: Whether to compute it.
        title: Enabled
        type: boolean
      area_km2:
        anyOf:
        - maximum: 1000000
          minimum: 0.001
          type: number
        - type: 'null'
        default: null
        description: The city's area. Unset, it is the ground within 200 m of where each day's trips start and end.
        title: Area Km2
    title: ScalingSettings
    type: object
  ScenarioSettings:
    additionalProperties: false
    description: Variants of the study, which are compared at the headline setting.
    properties:
      named:
        additionalProperties:
          additionalProperties: true
          type: object
        default: {}
        description: 'For each name, the keys that it changes, such as `cautious: {sharing.willing_share: 0.3}`.
          Changes are

          measured against the first.'
        title: Named
        type: object
      grid:
        additionalProperties: true
        default: {}
        description: For each key, a list of values. Every combination is a scenario, and is crossed with the named
          ones.
        title: Grid
        type: object
      seeds:
        default: []
        description: Every scenario runs once with each seed. By default, only with the study's `seed`.
        items:
          exclusiveMaximum: 16777216
          minimum: 0
          type: integer
        title: Seeds
        type: array
      sensitivity:
        default: false
        description: Also vary the travel times, the willingness and the boarding time, one at a time, and rank
          them.
        title: Sensitivity
        type: boolean
      max_runs:
        default: 200
        description: A study with more scenarios times seeds than this is refused, since it is more likely a slip.
        minimum: 1
        title: Max Runs
        type: integer
    title: ScenarioSettings
    type: object
  SelectSettings:
    additionalProperties: false
    description: Which trips to study. Travel times still learn from all of them.
    properties:
      from_date:
        anyOf:
        - format: date
          type: string
        - type: 'null'
        default: null
        description: The first date to study, such as 2016-03-21.
        title: From Date
      to_date:
        anyOf:
        - format: date
          type: string
        - type: 'null'
        default: null
        description: The last date to study.
        title: To Date
      weekdays:
        default: []
        description: The days of the week to study, such as [sat, sun]. By default, all.
        items:
          enum:
          - mon
          - tue
          - wed
          - thu
          - fri
          - sat
          - sun
          type: string
        title: Weekdays
        type: array
      hours:
        default: []
        description: Each hour of the day in which the trips may start. [7, 8] is 07:00 to 09:00. By default, all.
        items:
          maximum: 23
          minimum: 0
          type: integer
        title: Hours
        type: array
      origins:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: A file of polygons. Only trips that start at an intersection inside them are studied.
        title: Origins
      destinations:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: A file of polygons. Only trips that end at an intersection inside them are studied.
        title: Destinations
    title: SelectSettings
    type: object
  ServiceSettings:
    additionalProperties: false
    description: Fleets that answer the trips as live requests.
    properties:
      wait_s:
        default: 300
        description: The longest that a rider waits to be picked up.
        maximum: 14400
        minimum: 0
        title: Wait S
        type: integer
      delay_s:
        default: 600
        description: The most that a rider arrives later than by a cab that left at once and drove straight there.
        maximum: 14400
        minimum: 0
        title: Delay S
        type: integer
      step_s:
        default: 30
        description: How often the dispatcher decides.
        maximum: 3600
        minimum: 1
        title: Step S
        type: integer
      boarding_s:
        anyOf:
        - maximum: 3600
          minimum: 0
          type: integer
        - type: 'null'
        default: null
        description: How long each pickup and each drop-off takes. Unset, it is `sharing.boarding_s`.
        title: Boarding S
      count:
        default: parties
        description: What the capacity limits. A trip with no count of passengers has one.
        enum:
        - parties
        - passengers
        title: Count
        type: string
      dispatcher:
        default: search
        description: '`search` keeps improving all routes. `insertion`, the baseline, places each request once.'
        enum:
        - search
        - insertion
        title: Dispatcher
        type: string
      selective:
        default: true
        description: While cabs are scarce, let `search` decline the requests that cost the most for their length.
        title: Selective
        type: boolean
      rebalancing:
        default: true
        description: Send idle cabs towards recent demand.
        title: Rebalancing
        type: boolean
      traffic:
        default: planned
        description: 'How long the streets truly take. With `planned`, every plan comes true. With `hourly`, a segment
          takes

          the time of the hour in which a cab enters it. With `random`, that time also varies by chance.'
        enum:
        - planned
        - hourly
        - random
        title: Traffic
        type: string
      spread:
        anyOf:
        - maximum: 1.5
          minimum: 0
          type: number
        - type: 'null'
        default: null
        description: 'The standard deviation of the logarithm of `random` traffic. Unset, it is chosen so that solo
          trips

          miss their estimates by as much as the recorded trips do.'
        title: Spread
      on_time_pct:
        anyOf:
        - exclusiveMaximum: 100
          exclusiveMinimum: 0
          type: number
        - type: 'null'
        default: null
        description: Plan with the margin that has this share of the riders on time. Unset, there is no margin.
        title: On Time Pct
      bookings:
        default: true
        description: Know each trip that has a booking time from that time on. With false, all are known at their
          start.
        title: Bookings
        type: boolean
      meeting_points:
        anyOf:
        - type: string
        - items:
            anyOf:
            - type: integer
            - type: string
          type: array
        - type: 'null'
        default: null
        description: 'The only places where riders get on and off: a table with the column `node`, or with `lat`
          and `lon`,

          or a list of nodes.'
        title: Meeting Points
      walk_m:
        default: 400
        description: The longest walk to or from a meeting point, along the streets.
        maximum: 10000
        minimum: 0
        title: Walk M
        type: number
      enabled:
        default: false
        description: Whether to run them. Unset, it is true if any other key here is set, and in the demo.
        title: Enabled
        type: boolean
      vehicles:
        default: []
        description: The sizes of the fleets. With none, about six are chosen around the one that serves `target_pct`.
        items:
          maximum: 1000000
          minimum: 1
          type: integer
        title: Vehicles
        type: array
      capacities:
        default:
        - 1
        - 4
        description: The most parties, or passengers, in a cab at once. Every size is run with each.
        items:
          maximum: 1000
          minimum: 1
          type: integer
        minItems: 1
        title: Capacities
        type: array
      starts:
        anyOf:
        - type: string
        - items:
            additionalProperties:
              anyOf:
              - type: integer
              - type: number
              - type: string
              - type: 'null'
            type: object
          type: array
        - type: 'null'
        default: null
        description: 'A table with a row for each cab: its `node`, and optionally its `capacity`, `shift_start`
          and

          `shift_end`. Or a list of such rows. It takes the place of `vehicles`.'
        title: Starts
      target_pct:
        default: 95
        description: The report says how many cabs serve this share of the requests, and of their solo time.
        exclusiveMinimum: 0
        maximum: 100
        title: Target Pct
        type: number
      busiest_hours:
        default: 24
        description: Run only this many hours in a row, the busiest of the busiest day. The demo, left alone, runs
          2.
        maximum: 24
        minimum: 1
        title: Busiest Hours
        type: integer
    title: ServiceSettings
    type: object
  SharingSettings:
    additionalProperties: false
    description: The settings of the model to compute, and the options that apply to all of them.
    properties:
      oracle:
        $ref: '#/$defs/OracleSettings'
        default:
          delays_s:
          - 10
          - 30
          - 60
          - 120
          - 180
          - 300
          k: 2
      online:
        $ref: '#/$defs/OnlineSettings'
        default:
          delays_s:
          - 10
          - 30
          - 60
          - 120
          - 180
          - 300
          window_s: 60
          k: 3
      dispatch:
        $ref: '#/$defs/DispatchSettings'
        default:
          enabled: true
          step_s: null
      windows:
        $ref: '#/$defs/WindowSettings'
        default:
          windows_s:
          - 15
          - 60
          - 180
          - 600
          delay_s: 120
      boarding_s:
        default: 0
        description: How long the cab stands at each pickup and each drop-off.
        maximum: 600
        minimum: 0
        title: Boarding S
        type: integer
      negative_savings:
        default: false
        description: Also link trips whose shared route is longer than their separate ones.
        title: Negative Savings
        type: boolean
      linked_triples:
        default: false
        description: Ask that links of pairs connect a group's trips, in place of all its starts lying in one window.
        title: Linked Triples
        type: boolean
      packing:
        default: priced
        description: How rides of more than two trips are chosen. `greedy` is the baseline.
        enum:
        - priced
        - greedy
        title: Packing
        type: string
      seats:
        anyOf:
        - maximum: 100
          minimum: 1
          type: integer
        - type: 'null'
        default: null
        description: The most passengers on board at once, by the records' counts. A trip with no count has one.
        title: Seats
      willing_share:
        default: 1.0
        description: The share of trips, drawn at random, whose riders are willing to pool.
        maximum: 1
        minimum: 0
        title: Willing Share
        type: number
    title: SharingSettings
    type: object
  StreetSettings:
    additionalProperties: false
    description: Where the streets come from, and which of them count.
    properties:
      source:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: A map of any kind, `dataset:NAME`, or `download` for OpenStreetMap's roads around the trips.
        title: Source
      boundary:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: A file of the study area's polygons, or `dataset:NAME`. Without one, an OSM map is cut to the
          trips.
        title: Boundary
      crs:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The system of a map whose coordinates are projected and which does not name it, such as EPSG:32632.
        title: Crs
      margin_m:
        default: 1000
        description: How far beyond the trips an OSM map is kept when there is no boundary.
        maximum: 100000
        minimum: 0
        title: Margin M
        type: number
      road_classes:
        default:
        - primary
        - secondary
        - tertiary
        - residential
        - unclassified
        - road
        - living_street
        description: 'The classes of road to keep. The default is the paper''s, which leaves out motorways, trunk
          roads and

          ramps, and applies only to OSM files. Unless you set this, any other map keeps all roads for cars.'
        items:
          type: string
        minItems: 1
        title: Road Classes
        type: array
      merge_within_m:
        default: 0
        description: Two OSM intersections become one if a street of at most this length joins them. 0 merges none.
        maximum: 100
        minimum: 0
        title: Merge Within M
        type: number
      modes:
        default:
        - car
        - taxi
        - auto
        - all
        - drive
        - driving
        - road
        - motor_vehicle
        - sov
        - hov2
        description: The modes that open a link to taxis, in a network that lists the modes of each link.
        items:
          type: string
        minItems: 1
        title: Modes
        type: array
      two_way:
        default: false
        description: Drive every link both ways that is not marked as one-way, in a table that lists each street
          once.
        title: Two Way
        type: boolean
      directions:
        additionalProperties:
          enum:
          - forward
          - backward
          - both
          - closed
          type: string
        default: {}
        description: 'What each value of the column of directions means: forward, backward, both or closed. The
          value `blank`

          stands for an empty cell, and for every link of a map that has no such column.'
        title: Directions
        type: object
      length_unit:
        anyOf:
        - enum:
          - m
          - km
          - ft
          - mi
          - map
          type: string
        - type: 'null'
        default: null
        description: 'The unit of a network''s lengths. `map` means that they were measured on the projected map.
          By default

          it is the unit that the map states, or the one that fits the coordinates.'
        title: Length Unit
      time_unit:
        anyOf:
        - enum:
          - s
          - min
          - h
          type: string
        - type: 'null'
        default: null
        description: The unit of a network's times. By default it is the one that gives the speeds of cars.
        title: Time Unit
      speed_unit:
        anyOf:
        - enum:
          - km/h
          - mph
          - m/s
          type: string
        - type: 'null'
        default: null
        description: The unit of a network's speeds, for cells that do not name their own.
        title: Speed Unit
      files:
        $ref: '#/$defs/MapFiles'
        default:
          nodes: null
          links: null
      node_columns:
        $ref: '#/$defs/NodeColumns'
        default:
          id: null
          x: null
          y: null
          point: null
      columns:
        $ref: '#/$defs/LinkColumns'
        default:
          source: null
          target: null
          source_x: null
          source_y: null
          target_x: null
          target_y: null
          geometry: null
          name: null
          length: null
          time: null
          backward_time: null
          speed: null
          speed_unit: null
          direction: null
          forward: null
          backward: null
          modes: null
          road_class: null
          access: []
          level: []
          ignore: []
      keep:
        additionalProperties:
          items:
            type: string
          type: array
        default: {}
        description: Keep only the links that have one of the listed values in each of these columns or OSM tags.
        title: Keep
        type: object
      drop:
        additionalProperties:
          items:
            type: string
          type: array
        default: {}
        description: Drop the links that have one of the listed values in any of these columns or OSM tags.
        title: Drop
        type: object
      detect:
        default: true
        description: Detect the columns and units that are not stated. If false, only the stated ones are used.
        title: Detect
        type: boolean
      join_crossings:
        anyOf:
        - type: boolean
        - type: 'null'
        default: null
        description: 'Whether street lines that cross without a common point meet there. By default they do only
          if such

          crossings are too many to be bridges.'
        title: Join Crossings
      layer:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The layer of street lines, in a GeoPackage or a folder that has several.
        title: Layer
      overpass_url:
        default: https://overpass-api.de/api/interpreter
        description: The Overpass server that `download` asks. It is sent only a bounding box and road classes.
        pattern: ^https?://
        title: Overpass Url
        type: string
    title: StreetSettings
    type: object
  StructureSettings:
    additionalProperties: false
    description: The degrees and components of the shareability networks of the busiest day.
    properties:
      enabled:
        default: true
        description: Whether to compute it.
        title: Enabled
        type: boolean
    title: StructureSettings
    type: object
  TraceSettings:
    additionalProperties: false
    description: How GPS traces are cut into trips.
    properties:
      occupied:
        default: []
        description: The flag's values that mean occupied; all others then mean empty. By default 1, true and the
          like.
        items:
          type: string
        title: Occupied
        type: array
      flicker_s:
        default: 30
        description: A lone empty point of a cab that keeps driving is ignored if its neighbours are this close
          in time.
        maximum: 3600
        minimum: 0
        title: Flicker S
        type: integer
      max_gap_s:
        default: 900
        description: A trip with a longer silence is dropped, as it may be two. Such a silence is no empty time
          either.
        maximum: 86400
        minimum: 1
        title: Max Gap S
        type: integer
      max_speed_kmh:
        default: 200
        description: A step faster than this is a jump of the GPS.
        exclusiveMinimum: 0
        title: Max Speed Kmh
        type: number
      max_duration_s:
        default: 14400
        description: A longer trip is dropped, as its flag is stuck.
        maximum: 86400
        minimum: 60
        title: Max Duration S
        type: integer
    title: TraceSettings
    type: object
  TrafficSettings:
    additionalProperties: false
    description: Kilometres and CO₂, in all and by street.
    properties:
      enabled:
        default: true
        description: Whether to compute it.
        title: Enabled
        type: boolean
      co2_g_per_km:
        default: 249
        description: Tailpipe CO₂. The default is the US EPA's 400 g a mile for a typical passenger vehicle.
        maximum: 10000
        minimum: 0
        title: Co2 G Per Km
        type: number
      exported_rides:
        default: 2000
        description: The most shared rides in `rides.geojson`. They are spread evenly over those of the busiest
          day.
        maximum: 1000000
        minimum: 0
        title: Exported Rides
        type: integer
    title: TrafficSettings
    type: object
  TravelSettings:
    additionalProperties: false
    description: Where the time of each segment comes from.
    properties:
      method:
        default: auto
        description: 'How segments get their times. `auto` uses the network''s own times if it has any, then `smooth`
          if the

          trips have durations, and then `speed_kmh`. `paper` is a reconstruction of the paper''s heuristic.'
        enum:
        - auto
        - smooth
        - paper
        - network
        - constant
        title: Method
        type: string
      speed_kmh:
        anyOf:
        - maximum: 200
          minimum: 1
          type: number
        - type: 'null'
        default: null
        description: The speed of the `constant` method. By default it is the mean speed of each hour's trips.
        title: Speed Kmh
      also_score:
        anyOf:
        - items:
            enum:
            - constant
            - paper
            - smooth
            - network
            type: string
          type: array
        - type: 'null'
        default: null
        description: 'Other methods to fit and score for comparison. By default these are `constant`, `paper` and
          `smooth`,

          or only `constant` if the network''s own times are used.'
        title: Also Score
      max_trips_per_hour:
        default: 20000
        description: How many trips are sampled for each hour of each type of day, however many days there are.
        maximum: 200000
        minimum: 100
        title: Max Trips Per Hour
        type: integer
      min_trips_per_hour:
        default: 100
        description: An hour with fewer trips than this also uses the trips of the nearest hours.
        minimum: 1
        title: Min Trips Per Hour
        type: integer
      held_out_share:
        default: 0.1
        description: The share of the sample that is kept out of the fitting, and on which the error is measured.
        maximum: 0.5
        minimum: 0
        title: Held Out Share
        type: number
      smoothness:
        default: 1
        description: A factor on the penalties of `smooth`. A larger one gives adjacent segments more similar speeds.
        maximum: 1000
        minimum: 0.01
        title: Smoothness
        type: number
      time_factor:
        default: 1
        description: Multiply every travel time by this, to see how much that matters. `network/` is stored without
          it.
        maximum: 10
        minimum: 0.1
        title: Time Factor
        type: number
    title: TravelSettings
    type: object
  TripSettings:
    additionalProperties: false
    description: Where the trips are, and how to read and clean them.
    properties:
      files:
        default: []
        description: Trip files, folders or glob patterns.
        items:
          type: string
        title: Files
        type: array
      columns:
        $ref: '#/$defs/ColumnSettings'
        default:
          pickup_time: null
          pickup_date: null
          dropoff_time: null
          dropoff_date: null
          duration_s: null
          duration_min: null
          wait_s: null
          booked_time: null
          am_pm: null
          time_zone: null
          pickup_lat: null
          pickup_lon: null
          dropoff_lat: null
          dropoff_lon: null
          pickup_point: null
          dropoff_point: null
          route: null
          pickup_node: null
          dropoff_node: null
          pickup_zone: null
          dropoff_zone: null
          vehicle: null
          passengers: null
          fleet: null
          status: null
          mode: null
          count: null
          period_end: null
          fare: null
          pooled: null
          route_gaps: null
          time: null
          lat: null
          lon: null
          occupied: null
          ignore: []
        description: Overrides for the detected columns.
      detect:
        default: true
        description: With false, only the columns in `columns` are read. `inspect --write-config` writes such a
          reading.
        title: Detect
        type: boolean
      layout:
        anyOf:
        - enum:
          - tlc
          - tlc-merged
          - nyc-2011
          - chicago
          - porto
          - fleetpy
          - matsim
          - cabspotting
          - suvnet
          type: string
        - type: 'null'
        default: null
        description: The publisher whose conventions the files follow. By default it is recognised from the files.
        title: Layout
      keep:
        additionalProperties:
          items:
            type: string
          type: array
        default: {}
        description: 'Keep only rows that have one of these values in each of these columns, such as {vendor: [1,
          2]}.'
        title: Keep
        type: object
      drop:
        additionalProperties:
          items:
            type: string
          type: array
        default: {}
        description: 'Drop rows that have one of these values in any of these columns, such as {purpose: [test]}.'
        title: Drop
        type: object
      header:
        anyOf:
        - type: boolean
        - type: 'null'
        default: null
        description: Whether a text file or a sheet has a row of column names. By default it is detected.
        title: Header
      separator:
        anyOf:
        - enum:
          - ','
          - ;
          - "\t"
          - '|'
          - ' '
          type: string
        - type: 'null'
        default: null
        description: What separates the columns of a text file. By default it is detected.
        title: Separator
      time_unit:
        anyOf:
        - enum:
          - s
          - min
          - h
          - day
          type: string
        - type: 'null'
        default: null
        description: The unit of times that are plain numbers, such as minutes from midnight. By default, seconds.
        title: Time Unit
      date:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The date of times that have none, such as 2023-05-16. By default, the date in the file's name.
        title: Date
      prefer_duration:
        anyOf:
        - type: boolean
        - type: 'null'
        default: null
        description: Whether a duration goes before a drop-off time. By default it does if it is stated or more
          exact.
        title: Prefer Duration
      prefer_zones:
        anyOf:
        - type: boolean
        - type: 'null'
        default: null
        description: Whether zones go before coordinates. By default they do if the coordinates are the zones' centres.
        title: Prefer Zones
      coordinate_scale:
        anyOf:
        - minimum: 1
          type: integer
        - type: 'null'
        default: null
        description: Divide the coordinates by this, such as 1000000 for millionths of a degree.
        title: Coordinate Scale
      date_order:
        anyOf:
        - enum:
          - dmy
          - mdy
          - ymd
          type: string
        - type: 'null'
        default: null
        description: How to read a date like 03/04/2011 where no row settles it.
        title: Date Order
      time_zone:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The city's time zone, such as Europe/Lisbon. By default it follows from the coordinates.
        title: Time Zone
      times_in_utc:
        default: false
        description: Take times written without an offset as UTC, not as the local clock.
        title: Times In Utc
        type: boolean
      times_are_local:
        default: false
        description: Take the clock as written, even in Unix times and in times labelled UTC.
        title: Times Are Local
        type: boolean
      spread_starts:
        anyOf:
        - type: boolean
        - maximum: 86400
          minimum: 2
          type: integer
        default: false
        description: 'Spread each rounded start at random over its interval: true to detect that, or its seconds.'
        title: Spread Starts
      latitude_first:
        anyOf:
        - type: boolean
        - type: 'null'
        default: null
        description: The order of coordinates that have no names. By default, the one near the map or on land.
        title: Latitude First
      crs:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The system of projected coordinates, such as EPSG:32632, or GCJ-02 for China's shifted degrees.
        title: Crs
      encoding:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The files' text encoding, such as cp1251. By default it is detected.
        title: Encoding
      fleet:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: Keep only this fleet, such as yellow, in files that name the fleet of each trip.
        title: Fleet
      completed:
        default: []
        description: The statuses of the trips to keep. By default, all but those that say cancelled or the like.
        items:
          type: string
        title: Completed
        type: array
      modes:
        default: []
        description: The modes of the trips to keep. By default, all but those known to be no car or taxi.
        items:
          type: string
        title: Modes
        type: array
      traces:
        $ref: '#/$defs/TraceSettings'
        default:
          occupied: []
          flicker_s: 30
          max_gap_s: 900
          max_speed_kmh: 200.0
          max_duration_s: 14400
      zones:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: Zone shapes (GeoJSON or shapefile), for trips that have zone IDs in place of coordinates.
        title: Zones
      zone_id_field:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: The property of the shapes that holds the zone ID. By default it is detected.
        title: Zone Id Field
      snap_radius_m:
        default: 100
        description: Keep a trip only if both ends are nearer than this to an intersection.
        exclusiveMinimum: 0
        maximum: 10000
        title: Snap Radius M
        type: number
      min_duration_s:
        default: 60
        description: Drop trips recorded as shorter than this.
        maximum: 86400
        minimum: 0
        title: Min Duration S
        type: integer
      select:
        $ref: '#/$defs/SelectSettings'
        default:
          from_date: null
          to_date: null
          weekdays: []
          hours: []
          origins: null
          destinations: null
        description: Which trips to study.
      scale:
        default: 1
        description: Thin the trips, below 1, or multiply them with copies at other times. The results are labelled.
        exclusiveMinimum: 0
        maximum: 96
        title: Scale
        type: number
      adjust:
        $ref: '#/$defs/AdjustSettings'
        default:
          trips_per_day: null
          rounded_share: 0.0
        description: Make each day resemble the paper's data.
    title: TripSettings
    type: object
  WindowSettings:
    additionalProperties: false
    description: Sharing against δ, for Fig. S3.
    properties:
      windows_s:
        default:
        - 15
        - 60
        - 180
        - 600
        description: The windows δ to compute. An empty list switches the sweep off.
        items:
          maximum: 86400
          minimum: 0
          type: integer
        title: Windows S
        type: array
      delay_s:
        default: 120
        description: The delay Δ at which they are computed.
        maximum: 14400
        minimum: 0
        title: Delay S
        type: integer
    title: WindowSettings
    type: object
additionalProperties: false
description: 'A study: its data, and what to compute from it.'
properties:
  name:
    default: demo
    description: Results go to `results/NAME/`. Unset, it is `demo`, or `study` if the config names its own data.
    title: Name
    type: string
  seed:
    default: 0
    description: Decides everything that is drawn at random.
    exclusiveMaximum: 16777216
    minimum: 0
    title: Seed
    type: integer
  headline:
    $ref: '#/$defs/HeadlineSettings'
    default:
      model: null
      delay_s: null
      k: 2
  demo:
    $ref: '#/$defs/DemoSettings'
    default:
      days: 2
      first_day: '2024-03-05'
      trips_per_day: 12000
      avenues: 9
      streets: 56
      booked_share: 0.0
      dirty_share: 0.02
  streets:
    $ref: '#/$defs/StreetSettings'
    default:
      source: null
      boundary: null
      crs: null
      margin_m: 1000.0
      road_classes:
      - primary
      - secondary
      - tertiary
      - residential
      - unclassified
      - road
      - living_street
      merge_within_m: 0.0
      modes:
      - car
      - taxi
      - auto
      - all
      - drive
      - driving
      - road
      - motor_vehicle
      - sov
      - hov2
      two_way: false
      directions: {}
      length_unit: null
      time_unit: null
      speed_unit: null
      files:
        links: null
        nodes: null
      node_columns:
        id: null
        point: null
        x: null
        y: null
      columns:
        access: []
        backward: null
        backward_time: null
        direction: null
        forward: null
        geometry: null
        ignore: []
        length: null
        level: []
        modes: null
        name: null
        road_class: null
        source: null
        source_x: null
        source_y: null
        speed: null
        speed_unit: null
        target: null
        target_x: null
        target_y: null
        time: null
      keep: {}
      drop: {}
      detect: true
      join_crossings: null
      layer: null
      overpass_url: https://overpass-api.de/api/interpreter
  trips:
    $ref: '#/$defs/TripSettings'
    default:
      files: []
      columns:
        am_pm: null
        booked_time: null
        count: null
        dropoff_date: null
        dropoff_lat: null
        dropoff_lon: null
        dropoff_node: null
        dropoff_point: null
        dropoff_time: null
        dropoff_zone: null
        duration_min: null
        duration_s: null
        fare: null
        fleet: null
        ignore: []
        lat: null
        lon: null
        mode: null
        occupied: null
        passengers: null
        period_end: null
        pickup_date: null
        pickup_lat: null
        pickup_lon: null
        pickup_node: null
        pickup_point: null
        pickup_time: null
        pickup_zone: null
        pooled: null
        route: null
        route_gaps: null
        status: null
        time: null
        time_zone: null
        vehicle: null
        wait_s: null
      detect: true
      layout: null
      keep: {}
      drop: {}
      header: null
      separator: null
      time_unit: null
      date: null
      prefer_duration: null
      prefer_zones: null
      coordinate_scale: null
      date_order: null
      time_zone: null
      times_in_utc: false
      times_are_local: false
      spread_starts: false
      latitude_first: null
      crs: null
      encoding: null
      fleet: null
      completed: []
      modes: []
      traces:
        flicker_s: 30
        max_duration_s: 14400
        max_gap_s: 900
        max_speed_kmh: 200.0
        occupied: []
      zones: null
      zone_id_field: null
      snap_radius_m: 100.0
      min_duration_s: 60
      select:
        destinations: null
        from_date: null
        hours: []
        origins: null
        to_date: null
        weekdays: []
      scale: 1.0
      adjust:
        rounded_share: 0.0
        trips_per_day: null
  travel:
    $ref: '#/$defs/TravelSettings'
    default:
      method: auto
      speed_kmh: null
      also_score: null
      max_trips_per_hour: 20000
      min_trips_per_hour: 100
      held_out_share: 0.1
      smoothness: 1.0
      time_factor: 1.0
  sharing:
    $ref: '#/$defs/SharingSettings'
    default:
      oracle:
        delays_s:
        - 10
        - 30
        - 60
        - 120
        - 180
        - 300
        k: 2
      online:
        delays_s:
        - 10
        - 30
        - 60
        - 120
        - 180
        - 300
        k: 3
        window_s: 60
      dispatch:
        enabled: true
        step_s: null
      windows:
        delay_s: 120
        windows_s:
        - 15
        - 60
        - 180
        - 600
      boarding_s: 0
      negative_savings: false
      linked_triples: false
      packing: priced
      seats: null
      willing_share: 1.0
  larger_rides:
    $ref: '#/$defs/LargerRideSettings'
    default:
      enabled: false
      k: 6
      boarding_s:
      - 0
      - 30
  fares:
    $ref: '#/$defs/FareSettings'
    default:
      enabled: false
      base: 0.0
      per_km: 0.0
      per_minute: 0.0
      discount: 0.3
      discounts:
      - 0.1
      - 0.2
      - 0.3
      - 0.4
      value_of_time: null
      discomfort: 1.3
      riders: []
      early: false
      cost_per_hour: 0.0
      cost_per_km: 0.0
      sweep_only: false
  saturation:
    $ref: '#/$defs/SaturationSettings'
    default:
      enabled: true
      delay_s: 120
      kept_pct:
      - 100.0
      - 95.0
      - 75.0
      - 50.0
      - 35.0
      - 25.0
      - 18.0
      - 12.0
      - 8.0
      - 5.0
      - 3.0
      - 2.0
      - 1.0
      repeats: 10
      repeated_up_to_pct: 10.0
  structure:
    $ref: '#/$defs/StructureSettings'
    default:
      enabled: true
  occupancy:
    $ref: '#/$defs/OccupancySettings'
    default:
      off_service_gap_s: 1800
  comparison:
    $ref: '#/$defs/ComparisonSettings'
    default:
      enabled: false
      is_sample: false
  fleet:
    $ref: '#/$defs/FleetSettings'
    default:
      enabled: true
      longest_gap_s: 900
  service:
    $ref: '#/$defs/ServiceSettings'
    default:
      wait_s: 300
      delay_s: 600
      step_s: 30
      boarding_s: null
      count: parties
      dispatcher: search
      selective: true
      rebalancing: true
      traffic: planned
      spread: null
      on_time_pct: null
      bookings: true
      meeting_points: null
      walk_m: 400.0
      enabled: false
      vehicles: []
      capacities:
      - 1
      - 4
      starts: null
      target_pct: 95.0
      busiest_hours: 24
  traffic:
    $ref: '#/$defs/TrafficSettings'
    default:
      enabled: true
      co2_g_per_km: 249.0
      exported_rides: 2000
  passengers:
    $ref: '#/$defs/PassengerSettings'
    default:
      enabled: true
      square_m: 400
  reliability:
    $ref: '#/$defs/ReliabilitySettings'
    default:
      enabled: true
      spread: null
  scaling:
    $ref: '#/$defs/ScalingSettings'
    default:
      enabled: true
      area_km2: null
  districts:
    $ref: '#/$defs/DistrictSettings'
    default:
      shapes: null
      name_field: null
  scenarios:
    $ref: '#/$defs/ScenarioSettings'
    default:
      named: {}
      grid: {}
      seeds: []
      sensitivity: false
      max_runs: 200
  figures:
    $ref: '#/$defs/FigureSettings'
    default:
      dpi: 200
      paper: true
title: Config
type: object
