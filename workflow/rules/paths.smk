# The functions by which rules name their inputs and outputs.


def made_by(stage, *paths):
    """An input: files of another stage, in whichever folder that stage has."""

    def files(wildcards):
        folder = RUN.plan_for(wildcards).folder_of(stage)
        found = [f"{folder}/{path.format(**wildcards)}" for path in paths]
        return found[0] if len(paths) == 1 else found

    return files


def manifest(role):
    """An input: the checked list of one role's files, if the study has any."""

    def file(wildcards):
        has_role = role in RUN.plan_for(wildcards).inputs
        return made_by(f"check_inputs/{role}", f"inputs/{role}.json")(wildcards) if has_role else []

    return file


def after_checkpoint(stage, wildcards):
    """The outputs of a checkpoint. Until it has run, Snakemake puts off whatever asks for them."""
    return getattr(checkpoints, stage).get(folder=RUN.plan_for(wildcards).folder_of(stage)).output


def each_day_read(stage, path):
    """An input: a stage's file for each date that has records."""

    def files(wildcards):
        dates = read_json(after_checkpoint("read_trips", wildcards).summary)["days"]
        folder = RUN.plan_for(wildcards).folder_of(stage)
        return [f"{folder}/{path.format(day=date)}" for date in dates]

    return files


def each_day(stage, paths, days="each"):
    """An input: a stage's files for the chosen days of the study."""

    def files(wildcards):
        dates = read_calendar(after_checkpoint("list_days", wildcards).notes).choose(days)
        folder = RUN.plan_for(wildcards).folder_of(stage)
        return [f"{folder}/{path.format(day=date)}" for path in paths for date in dates]

    return files


def studied_trips(wildcards):
    """An input: one day's trips, selected, scaled and adjusted if the config asks for that."""
    plan = RUN.plan_for(wildcards)
    kind = "adjusted" if plan.is_shaped else "snapped"
    return f"{plan.folder_of(plan.trips_stage)}/trips/{kind}/{wildcards.day}.parquet"


def counts_of_studied_trips(wildcards):
    """An input: each date's count of the trips that are studied."""
    if RUN.plan_for(wildcards).is_shaped:
        return each_day_read("shape_demand", "trips/adjusted/{day}.json")(wildcards)
    return each_day_read("snap_trips", "trips/snapped/{day}.json")(wildcards)


def table_file(name):
    """An output: a CSV file of `tables/`, marked for `snakemake --report`."""
    return report(f"{RESULTS}/tables/{name}.csv", category="Tables", labels={"table": name})


def files_of(question):
    """The paths, within the study's folder, of what pooling a question writes."""
    return [*(f"tables/{name}.csv" for name in question.tables), *question.files.values()]


def notes_file(question):
    """The path of a question's checks."""
    path = question.notes_file or f"planning/{question.name}/notes.json"
    return f"{RESULTS}/{path}"


def figure_files(drawing, *kinds):
    """The paths of a drawing's files of these kinds."""
    return [f"{RESULTS}/figures/{name}.{kind}" for name in drawing.figures for kind in kinds]


def generated_input(wildcards):
    """The file of the demo that a role stands for, if the study is the demo."""
    if RUN.plan_for(wildcards).config.is_synthetic and wildcards.role in DEMO_FILES:
        return made_by("generate_demo", DEMO_FILES[wildcards.role])(wildcards)
    return []


def if_map_is_cut_to_trips(files):
    """An input: `files`, but only if the trips decide how much of the map is kept."""
    return lambda wildcards: files(wildcards) if RUN.plan_for(wildcards).is_map_cut_to_trips else []


def records_of_day(wildcards):
    """An input: one date's records, as they were read."""
    return f"{after_checkpoint('read_trips', wildcards).days}/{wildcards.day}.parquet"


def headline_files(question):
    """An input: one day's headline rides and their stops, if the question reads them."""
    if not question.uses_headline:
        return []
    return made_by("match_headline", "headline/rides/{day}.parquet", "headline/stops/{day}.parquet")


def matching_files(question):
    """An input: one day's rides at the settings that the question names."""

    def files(wildcards):
        networks = RUN.plan_for(wildcards).networks_of(question)
        return [f"{RESULTS}/matchings/{network}/{wildcards.day}.parquet" for network in networks]

    return files


def answer_paths(question):
    """The paths, within a folder, of a question's tables of one day."""
    return [f"planning/{question.name}/{name}/{{day}}.parquet" for name in question.day_tables]


def answer_files(question, paths):
    """An input: these files of each day on which the question is answered."""
    return each_day(f"answer_{question.name}", paths, question.days) if question.answer_day else []


def summary_files(question):
    """An input: each day's summaries at the settings that the question names."""
    paths = [f"matchings/{network}/{{day}}.json" for network in PLAN.networks_of(question)]
    return each_day("list_days", paths, question.days) if paths else []


def record_files(question):
    """An input: each day's records and trips, if the question reads them."""
    paths = ["trips/read/{day}.parquet", "trips/snapped/{day}.parquet"]
    return each_day("list_days", paths, question.days) if question.reads_records else []


def notes_of_runs(question):
    """An input: the notes of the preparation of each scenario that the question compares."""
    return sorted({file for run in PLAN.runs[question.name] for file in run.run_folders().notes_files})


def days_of_runs(question):
    """An input: the measures of each day and seed of each scenario that the question compares."""

    def files(wildcards):
        found = set()
        for run in (plan.run_folders() for plan in PLAN.runs[question.name]):
            checkpoints.list_days.get(folder=run.folders["list_days"])
            calendar = run.calendar()
            found.update(file for date in calendar.dates for file in run.files_of_day(date, calendar))
        return sorted(found)

    return files
