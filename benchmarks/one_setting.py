"""Link and solve the reference day on one thread, and print the summary with the CPU seconds that it took.

    python benchmarks/one_setting.py REFERENCE_FOLDER '{"delay_s": 300, "k": 3}'

It uses only the public interface, so that it also runs on an earlier release.
"""

import json
import sys
import time
import warnings
import zlib
from pathlib import Path

import shareability


def solve(trips, streets, options):
    return shareability.choose_rides(shareability.link_trips(trips, streets, threads=1, **options), threads=1)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    folder, options = Path(sys.argv[1]), json.loads(sys.argv[2])
    streets = shareability.read_streets(folder / "network")
    trips = shareability.read_trips(folder / "trips.csv.gz", streets)
    solve(trips[len(trips) // 2 :].head(2000), streets, options)  # Loads the compiled code.
    started = time.process_time()
    rides = solve(trips, streets, options)
    cpu_s = time.process_time() - started
    checksum = zlib.crc32(rides.stops().write_csv().encode())
    print(json.dumps(rides.summary() | {"cpu_s": cpu_s, "stops_checksum": checksum}))
