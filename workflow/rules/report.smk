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


rule write_report:
    """Gather everything into one offline page."""
    default_target: True
    input:
        answers=[f"{RESULTS}/{path}" for question in PLAN.questions for path in files_of(question)],
        tables=[f"{RESULTS}/tables/{name}.csv" for name in PREPARED_TABLES],
        figures=[
            figure_files(drawing, "png", "pdf", "csv", "json") for _, drawing in drawings_of(PLAN.config)
        ],
        notes=[f"{RESULTS}/{name}.json" for name in ("trips/reading", "trips/notes", "network/notes")],
        manifests=[f"{RESULTS}/inputs/{role}.json" for role in PLAN.inputs],
        outdated=if_outdated("write_report"),
    output:
        page=report(f"{RESULTS}/report.html", category="Report"),
    log:
        f"{RESULTS}/logs/write_report.log",
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=memory(per_input_byte=30),
        runtime=10,
    params:
        task=task("write_report"),
    script:
        "../../scripts/write_report.py"
