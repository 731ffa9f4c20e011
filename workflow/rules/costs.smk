# The functions by which rules say how much memory, time and threads their jobs need.


def memory(*, per_input_byte=0, per_byte_of=None, linking=lambda plan: (), **needs):
    """A resource: the job's memory in MB, which grows with each retry. See `study/resources.py`."""

    def estimate(wildcards, input, threads, attempt):
        plan = RUN.plan_for(wildcards)
        if per_byte_of:
            size = estimates.input_bytes(plan, per_byte_of)
        else:
            size = sum(map(estimates.size_of, input)) if per_input_byte else 0
        needs_of_job = {"threads": threads, "linking": linking(plan), "other_bytes": per_input_byte * size}
        return attempt * estimates.memory_mb(plan, wildcards.get("day"), **needs_of_job, **needs)

    return estimate


def most_threads():
    """Half of the cores, up to four, which leaves some for other jobs."""
    try:
        return min(max((workflow.cores or 1) // 2, 1), 4)
    except WorkflowError:
        # A run on a cluster need not name its cores.
        return 1


def settings_of_networks(networks):
    """The settings whose links a job that matches these networks holds."""
    return lambda plan: [setting for network in networks for setting in plan.networks[network]]


def cost_of(question, wildcards):
    """What answering a question on one day takes, under the settings of this job."""
    return question.cost(question.settings(RUN.plan_for(wildcards).config))


def threads_of(question):
    """A directive: the threads for answering a question on one day."""
    return lambda wildcards: min(cost_of(question, wildcards).threads, most_threads())


def minutes_of(question):
    """A resource: the minutes for answering a question on one day."""
    return lambda wildcards: cost_of(question, wildcards).minutes


def memory_of(question):
    """A resource: the memory for answering a question on one day."""

    def estimate(wildcards, input, threads, attempt):
        cost = cost_of(question, wildcards)
        needs = memory(bytes_per_trip=cost.bytes_per_trip, labels=cost.labels, linking=lambda _: cost.linking)
        return needs(wildcards, input, threads, attempt)

    return estimate
