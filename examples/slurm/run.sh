#!/bin/sh
# Runs flow.yaml on Slurm, or with ENGINE=local or ENGINE=parallel on this machine.
set -eu
if [ -z "${ENGINE-}" ] && ! command -v sbatch >/dev/null; then
	echo "There is no sbatch on the PATH, so the shards run on this machine." >&2
	ENGINE=local
fi

# A flow's paths are relative to its file.
[ -e flow.yaml ] || cp "$(dirname "$0")/flow.yaml" .
suqmod model=line traces=200 snr=20 >north-stack.su
suqmod model=prestack traces=200 snr=20 offsets=100,400,700 >north-gathers.su

suqflow config=flow.yaml line=north engine="${ENGINE:-slurm}"
suqflow config=flow.yaml line=north action=status

# The shards make the same bytes as the single pipe.
suqest <north-stack.su | cmp - north-q.su
suinvq qfile=north-q.su gain=24 <north-gathers.su | cmp - north-sharp.su

suqplot kind=q width=900 height=500 <north-q.su >q.png
