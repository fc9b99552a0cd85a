# Estimate Q on a stack, then compensate the gathers with it.
vars: {gain: 24}

engine: slurm
shards: 6
sbatch: [--time=10, --cpus-per-task=1]    # add your --partition and --account

stages:
  - input: ${line}-stack.su
    output: ${line}-q.su
    steps:
      - suqest: {table: "${line}-q.csv"}

  - input: ${line}-gathers.su
    output: ${line}-sharp.su
    steps:
      - suinvq: {qfile: "${line}-q.su", gain: "${gain}"}
