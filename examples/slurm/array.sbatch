#!/bin/bash
# One campaign as a job array, each job with a store of its own. Submit it again to resume:
#     sbatch --dependency=afterany:"$(sbatch --parsable array.sbatch)" merge.sbatch
#SBATCH --job-name=kasteleyn
#SBATCH --array=0-15
#SBATCH --cpus-per-task=4
#SBATCH --mem-per-cpu=200M
#SBATCH --time=01:00:00
set -euo pipefail

# Not taken from Slurm's count, so that a few jobs can be run again with --array=3,7.
shards=16

mkdir -p shards
# With exec, Slurm's SIGTERM reaches the program, which stores what it has.
exec kasteleyn sample --sizes "${SIZES:-32,64,128,256}" --samples "${SAMPLES:-1e7}" --time-limit 3480 \
  --threads "$SLURM_CPUS_PER_TASK" --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "shards/$SLURM_ARRAY_TASK_ID.db"
