#!/bin/bash
# Joins the stores that array.sbatch wrote, in place of any earlier merged.db.
#SBATCH --job-name=kasteleyn-merge
#SBATCH --time=00:10:00
set -euo pipefail

rm -f merged.db
kasteleyn merge shards/*.db --out merged.db
