# For --cmd slurm. A Kaldi launcher is given only `memory`, as --mem.
partition: null     # null: the cluster's default
memory: null        # for each job, such as 2G, or 4000 for megabytes
time: null          # for each job, such as 2:00:00, or 120 for minutes
sbatch_options: []  # anything else, such as [--account=speech]

# For any launcher. Each job is a worker, which takes one task after another.
max_jobs: 100           # queued or running; fewer if the scheduler refuses so many
idle_seconds: 120       # a worker with nothing to do for so long gives its place back
lost_seconds: 60        # a worker that is silent for so long has lost its node
train_above_minutes: 0  # with less speech than this, training stays on the submitting machine
