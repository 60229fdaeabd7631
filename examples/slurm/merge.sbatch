#!/bin/bash
# Joins the stores that array.sbatch wrote into a new one, named after this job.
#SBATCH --job-name=kasteleyn-merge
#SBATCH --time=00:10:00
set -euo pipefail

kasteleyn merge shards/*.db --out "merged-$SLURM_JOB_ID.db"
