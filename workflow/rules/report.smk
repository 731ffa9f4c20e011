report: "../report/workflow.rst"


rule gather_checks:
    """List what every stage found doubtful, and the settings that had no effect."""
    input:
        streets=f"{RESULTS}/streets/notes.json",
        calendar=f"{RESULTS}/trips/notes.json",
        times=f"{RESULTS}/network/notes.json",
        answers=[notes_file(question) for question in PLAN.questions if question.pool_days],
        trips=each_day("snap_trips", ["trips/snapped/{day}.parquet"]) if PLAN.config.sharing.seats else [],
        outdated=if_outdated("gather_checks"),
    output:
        table=table_file("checks"),
    log:
        f"{RESULTS}/logs/gather_checks.log",
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=memory(),
        runtime=2,
    params:
        task=task("gather_checks"),
    script:
        "../../scripts/gather_checks.py"
