from pathlib import Path

from shareability.checks import as_dicts
from shareability.config import parse_config
from shareability.files.writing import write_csv, write_json
from shareability.pipeline.preparation import prepare_streets
from shareability.streets.formats.prepared import write_prepared
from shareability.study.inputs import find_inputs, input_paths
from shareability.study.jobs import running_job

with running_job() as (job, given):
    source = given["streets"].source or input_paths(job.input.streets)[0]
    trip_files, trips = input_paths(job.input.trips) if job.input.trips else [], given["trips"]
    if not trip_files:
        # This map does not depend on the trips. They only help an error to suggest its coordinate system.
        study = parse_config(job.config)
        trip_files = [Path(file.path) for file in find_inputs(study).get("trips", ())[:1]]
        trips = study.trips.model_copy(update={"crs": trips.crs})
    built = prepare_streets(source, given["streets"], trip_files, trips)
    write_prepared(built.network, Path(job.output.links).parent)
    write_csv(built.cleaning, job.output.cleaning)
    write_json({"checks": as_dicts(built.checks), "reading": built.reading.as_dict()}, job.output.notes)
