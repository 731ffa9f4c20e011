# The steps of shareability.pipeline.preparation, in its order.


rule generate_demo:
    """Write the synthetic city's map and trip records."""
    input:
        outdated=if_outdated("generate_demo"),
    output:
        trips="{folder}/demo/trips.csv",
        streets="{folder}/demo/city.osm",
        true_times="{folder}/demo/true_link_times.csv",
    log:
        "{folder}/logs/generate_demo.log",
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=500 + PLAN.config.demo.days * PLAN.config.demo.trips_per_day // 1000,
        runtime=10,
    params:
        task=task("generate_demo"),
    script:
        "../../scripts/generate_demo.py"


rule check_inputs:
    """Download what is missing of one role's files, and list them with their checksums."""
    input:
        generated=generated_input,
        outdated=if_outdated("check_inputs/{role}"),
    output:
        manifest="{folder}/inputs/{role}.json",
    log:
        "{folder}/logs/check_inputs/{role}.log",
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=memory(),
        runtime=600,
    params:
        task=task("check_inputs/{role}"),
    script:
        "../../scripts/check_inputs.py"


rule build_streets:
    """Turn the map into a clean graph of intersections."""
    input:
        streets=manifest("streets"),
        boundary=manifest("boundary"),
        trips=if_map_is_cut_to_trips(manifest("trips")),
        zones=if_map_is_cut_to_trips(manifest("zones")),
        outdated=if_outdated("build_streets"),
    output:
        nodes="{folder}/streets/nodes.csv",
        links="{folder}/streets/links.csv",
        origin="{folder}/streets/network.json",
        notes="{folder}/streets/notes.json",
        cleaning="{folder}/tables/street_cleaning.csv",
    log:
        "{folder}/logs/build_streets.log",
    # A cluster's compute nodes often cannot reach the internet.
    localrule: is_download(PLAN.config.streets.source or "")
    conda:
        "../../environment.yml"
    resources:
        mem_mb=memory(per_input_byte=100, per_byte_of="streets", most_mb=8000),
        runtime=240,
    params:
        task=task("build_streets"),
    script:
        "../../scripts/build_streets.py"


checkpoint read_trips:
    """Scan the trip files into one file of records for each local date."""
    input:
        files=manifest("trips"),
        zones=manifest("zones"),
        streets=made_by("build_streets", "streets/links.csv"),
        outdated=if_outdated("read_trips"),
    output:
        # Without `update`, Snakemake would empty the folder of whatever the user has put there.
        days=update(directory("{folder}/trips/read")),
        summary="{folder}/trips/reading.json",
    log:
        "{folder}/logs/read_trips.log",
    conda:
        "../../environment.yml"
    threads: 2
    resources:
        mem_mb=memory(per_input_byte=20, per_byte_of="trips", most_mb=4000),
        runtime=240,
    params:
        task=task("read_trips"),
    script:
        "../../scripts/read_trips.py"


rule snap_trips:
    """Move the ends of one date's trips to the nearest intersections."""
    input:
        records=records_of_day,
        streets=made_by("build_streets", "streets/links.csv"),
        outdated=if_outdated("snap_trips"),
    output:
        trips="{folder}/trips/snapped/{day}.parquet",
        counts="{folder}/trips/snapped/{day}.json",
    log:
        "{folder}/logs/snap_trips/{day}.log",
    conda:
        "../../environment.yml"
    resources:
        mem_mb=memory(bytes_per_trip=600),
        runtime=2,
    params:
        task=task("snap_trips"),
    script:
        "../../scripts/snap_trips.py"


rule count_trips:
    """Account for every row that was read, and stop if no trip is left."""
    input:
        summary=made_by("read_trips", "trips/reading.json"),
        counts=each_day_read("snap_trips", "trips/snapped/{day}.json"),
        streets=made_by("build_streets", "streets/links.csv"),
        street_notes=made_by("build_streets", "streets/notes.json"),
        outdated=if_outdated("count_trips"),
    output:
        account="{folder}/trips/account.json",
        reading="{folder}/trips/reading.yaml",
    log:
        "{folder}/logs/count_trips.log",
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=memory(per_input_byte=30),
        runtime=2,
    params:
        task=task("count_trips"),
    script:
        "../../scripts/count_trips.py"


rule estimate_travel_times:
    """Time every street in every hour, from a bounded sample of the trips as they were recorded."""
    input:
        trips=each_day_read("snap_trips", "trips/snapped/{day}.parquet"),
        streets=made_by("build_streets", "streets/links.csv"),
        account=made_by("count_trips", "trips/account.json"),
        outdated=if_outdated("estimate_travel_times"),
    output:
        nodes="{folder}/network/nodes.csv",
        links="{folder}/network/links.csv",
        origin="{folder}/network/network.json",
        notes="{folder}/network/notes.json",
        errors="{folder}/tables/travel_time_error.csv",
    log:
        "{folder}/logs/estimate_travel_times.log",
    conda:
        "../../environment.yml"
    threads: 8
    resources:
        mem_mb=memory(bytes_per_trip=3000, labels=1),
        runtime=120,
    params:
        task=task("estimate_travel_times"),
    script:
        "../../scripts/estimate_travel_times.py"


rule shape_demand:
    """Select, scale and adjust one date's recorded trips, which gives the trips that are studied."""
    input:
        trips=made_by("snap_trips", "trips/snapped/{day}.parquet"),
        streets=made_by("build_streets", "streets/links.csv"),
        outdated=if_outdated("shape_demand"),
    output:
        trips="{folder}/trips/adjusted/{day}.parquet",
        counts="{folder}/trips/adjusted/{day}.json",
    log:
        "{folder}/logs/shape_demand/{day}.log",
    conda:
        "../../environment.yml"
    resources:
        mem_mb=memory(bytes_per_trip=400),
        runtime=2,
    params:
        task=task("shape_demand"),
    script:
        "../../scripts/shape_demand.py"


checkpoint list_days:
    """List the days of the study, and say which of them are partial."""
    input:
        account=made_by("count_trips", "trips/account.json"),
        counts=counts_of_studied_trips,
        outdated=if_outdated("list_days"),
    output:
        notes="{folder}/trips/notes.json",
        cleaning="{folder}/tables/trip_cleaning.csv",
    log:
        "{folder}/logs/list_days.log",
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=memory(per_input_byte=30),
        runtime=2,
    params:
        task=task("list_days"),
    script:
        "../../scripts/list_days.py"
