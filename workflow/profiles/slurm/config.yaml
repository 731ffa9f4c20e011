# Add your slurm_account and slurm_partition under default-resources if the cluster needs them.
executor: slurm
jobs: 200
local-cores: 2
latency-wait: 60
default-resources:
  mem_mb: 4000
  runtime: 30

# Most jobs take seconds, which is less than a queue takes to start one. So they go in groups.
# A job that matches trips takes many delays, and is long enough by itself.
groups:
  snap_trips: snapping
  shape_demand: shaping
  answer_saturation: answering
  answer_fleet: answering
  answer_traffic: answering
  answer_passengers: answering
  answer_scaling: answering
group-components:
  snapping: 30
  shaping: 30
  answering: 20
# A group runs this many of its jobs at once, and asks for the memory of those. No job's memory is cut.
cores: 4
