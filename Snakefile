# From a map and trip records to every table and figure. docs/architecture.md explains the stages.


include: "workflow/rules/common.smk"
include: "workflow/rules/paths.smk"
include: "workflow/rules/costs.smk"
include: "workflow/rules/preparation.smk"
include: "workflow/rules/matching.smk"
include: "workflow/rules/questions.smk"
include: "workflow/rules/report.smk"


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
        "environment.yml"
    resources:
        mem_mb=memory(per_input_byte=30),
        runtime=10,
    params:
        task=task("write_report"),
    script:
        "scripts/write_report.py"


# The report asks for everything that the config switches on, so this is the same as the default target.
rule all:
    input:
        rules.write_report.output,


onstart:
    with refusing_bad_input():
        RUN.begin()
    if workflow.local_exec and not workflow.deployment_settings.deployment_method:
        lead_jobs_to_workers()


onsuccess:
    RUN.end(is_success=True)


onerror:
    RUN.end(is_success=False)
