#!/bin/bash
# Runs workers as a Slurm array: sbatch --array=1-20 worker.sbatch worker.yaml
# Each worker joins the cluster when it starts. A minute before its time limit,
# it gets SIGTERM, commits its work and exits.
#SBATCH --job-name=nullswarm
#SBATCH --cpus-per-task=8
#SBATCH --mem=8G
#SBATCH --time=12:00:00
#SBATCH --signal=B:TERM@60
#SBATCH --requeue
set -eu

memory=()
if ((${SLURM_MEM_PER_NODE:-0} > 0)); then
  memory=(--memory "$((SLURM_MEM_PER_NODE * 4 / 5))MiB")
fi
exec nullswarm worker --config "${1:?give the path of worker.yaml}" \
  --name "slurm-$SLURM_JOB_ID" --workers "$SLURM_CPUS_PER_TASK" "${memory[@]}"
