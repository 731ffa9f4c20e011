# Snakemake reads this unasked, for `snakemake` and for `shareability run` alike.
# A run that was killed can simply be repeated. The workflow takes a lock of its own, which ends with its process.
rerun-incomplete: true
nolock: true
# The default scheduler starts a solver for every few jobs, which takes longer than many of them.
scheduler: greedy
