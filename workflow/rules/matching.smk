# match_oracle, match_online and match_windows. Each links one day's trips at all its delays and windows, and
# chooses the rides for every k and objective.
for family, networks in networks_by_family().items():

    rule:
        name:
            f"match_{family}"
        input:
            trips=studied_trips,
            network=made_by("estimate_travel_times", "network/links.csv"),
            outdated=if_outdated(*(f"match_trips/{network}" for network in networks)),
        output:
            # With `update`, the job keeps the networks that are up to date and matches only the others.
            rides=[update(f"{RESULTS}/matchings/{network}/{{day}}.parquet") for network in networks],
            summaries=[update(f"{RESULTS}/matchings/{network}/{{day}}.json") for network in networks],
        log:
            f"{RESULTS}/logs/match_{family}/{{day}}.log",
        # These jobs take longest, those with larger rides above all.
        priority: max(setting.k for network in networks for setting in PLAN.networks[network])
        conda:
            "../../environment.yml"
        threads: most_threads()
        resources:
            mem_mb=memory(bytes_per_trip=1200, labels=0.5, linking=settings_of_networks(networks)),
            runtime=60,
        params:
            tasks=tasks_of_networks(networks),
        script:
            "../../scripts/match_trips.py"


rule match_headline:
    """Choose one day's rides at the headline setting, and schedule their stops."""
    input:
        trips=studied_trips,
        network=made_by("estimate_travel_times", "network/links.csv"),
        outdated=if_outdated("match_headline"),
    output:
        rides="{folder}/headline/rides/{day}.parquet",
        stops="{folder}/headline/stops/{day}.parquet",
        summary="{folder}/headline/summary/{day}.json",
    log:
        "{folder}/logs/match_headline/{day}.log",
    priority: 1
    conda:
        "../../environment.yml"
    resources:
        mem_mb=memory(bytes_per_trip=1200, labels=0.5, linking=lambda plan: [plan.config.headline_rules()]),
        runtime=60,
    params:
        task=task("match_headline"),
    script:
        "../../scripts/match_headline.py"
