# From a map and trip records to every table and figure. docs/architecture.md explains the stages.


include: "workflow/rules/common.smk"
include: "workflow/rules/paths.smk"
include: "workflow/rules/costs.smk"
include: "workflow/rules/preparation.smk"
include: "workflow/rules/matching.smk"
include: "workflow/rules/questions.smk"
include: "workflow/rules/report.smk"


# The same as the default target, write_report, which asks for everything that the config switches on.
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
