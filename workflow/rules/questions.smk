# Rules for each question of shareability.questions, such as answer_traffic, pool_traffic and draw_traffic.


# Answer a question on one day.
for question in [each for each in QUESTIONS if each.answer_day]:

    rule:
        name:
            f"answer_{question.name}"
        input:
            trips=studied_trips,
            network=made_by("estimate_travel_times", "network/links.csv"),
            network_notes=made_by("estimate_travel_times", "network/notes.json"),
            headline=headline_files(question),
            matchings=matching_files(question),
            outdated=if_outdated(f"answer_{question.name}"),
        output:
            tables=[f"{{folder}}/{path}" for path in answer_paths(question)],
            notes=f"{{folder}}/planning/{question.name}/notes/{{day}}.json",
        log:
            f"{{folder}}/logs/answer_{question.name}/{{day}}.log",
        # A question that is asked of one day has no other days to keep the cores busy beside it.
        priority: 0 if question.days in ("each", "whole") else 1
        conda:
            "../../environment.yml"
        threads: threads_of(question)
        resources:
            mem_mb=memory_of(question),
            runtime=minutes_of(question),
        params:
            task=task(f"answer_{question.name}"),
        script:
            "../../scripts/answer_day.py"


# Pool the days into the question's tables.
for question in [each for each in PLAN.questions if each.pool_days]:

    rule:
        name:
            f"pool_{question.name}"
        input:
            calendar=f"{RESULTS}/trips/notes.json",
            network=f"{RESULTS}/network/links.csv",
            answers=answer_files(question, answer_paths(question)),
            notes=answer_files(question, [f"planning/{question.name}/notes/{{day}}.json"]),
            summaries=summary_files(question),
            records=record_files(question),
            notes_of_runs=notes_of_runs(question),
            days_of_runs=days_of_runs(question),
            tables=[
                f"{RESULTS}/tables/{name}.csv" for name in question.reads_tables if PLAN.stage_of_table(name)
            ],
            outdated=if_outdated(f"pool_{question.name}"),
        output:
            tables=[table_file(name) for name in question.tables],
            files=[f"{RESULTS}/{path}" for path in question.files.values()],
            notes=notes_file(question),
        log:
            f"{RESULTS}/logs/pool_{question.name}.log",
        localrule: not question.reads_records
        conda:
            "../../environment.yml"
        resources:
            mem_mb=memory(per_input_byte=30, most_mb=4000),
            runtime=30,
        params:
            task=task(f"pool_{question.name}"),
        script:
            "../../scripts/pool_days.py"


# Draw the figures of one module of shareability.figures.
for question, drawing in drawings_of(PLAN.config):

    rule:
        name:
            f"draw_{drawing.module}"
        input:
            answers=[
                f"{RESULTS}/{path}" for each in PLAN.read_by(question, drawing) for path in files_of(each)
            ],
            notes=[f"{RESULTS}/trips/reading.json", f"{RESULTS}/network/notes.json"],
            outdated=if_outdated(f"draw_{drawing.module}"),
        output:
            [
                report(path, category="Figures", labels={"figure": Path(path).stem})
                for path in figure_files(drawing, "png")
            ],
            figure_files(drawing, "pdf", "csv", "json"),
        log:
            f"{RESULTS}/logs/draw_{drawing.module}.log",
        conda:
            "../../environment.yml"
        resources:
            mem_mb=memory(per_input_byte=30),
            runtime=10,
        params:
            task=task(f"draw_{drawing.module}"),
        script:
            "../../scripts/draw_figures.py"
