# Snakemake reads this unasked, for `snakemake` and for `shareability run` alike.
# A run that was killed can simply be repeated. The workflow takes a lock of its own, which ends with its process.
rerun-incomplete: true
nolock: true
# The default scheduler starts a solver for every few jobs, which takes longer than many of them.
scheduler: greedy
# While jobs wait, Snakemake looks at all of them again once per timespan for every job that has finished. With
# hundreds of small jobs that takes a whole core, so it looks less often and at fewer of them.
max-jobs-per-timespan: 1000/3s
scheduler-subsample: 12
