#!/usr/bin/env bash
# A launcher with Kaldi's convention and its habits: JOB is replaced anywhere, a shell reads the line,
# path.sh is read from the current folder, and the jobs inherit PATH alone and outlive the launcher.
[[ $1 == --mem ]] && shift 2
range=${1#JOB=} log=$2
shift 2
line="$*" status=0 jobs=()
set -m
for ((job = ${range%:*}; job <= ${range#*:}; job++)); do
  env -i PATH="$PATH" bash -c "[ -f path.sh ] && . ./path.sh; ${line//JOB/$job} >${log//JOB/$job} 2>&1" &
  jobs+=($!)
done
for job in "${jobs[@]}"; do
  wait "$job" || status=1
done
exit $status
