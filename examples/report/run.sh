#!/bin/sh
# Estimate and compensate a line, and write the report for its client.
set -eu
job=$(dirname "$0")/job.yaml

suqmod model=line traces=400 ns=1001 snr=40 >line.su
suqest config="$job" <line.su >q.su
suinvq config="$job" <line.su >sharp.su

suqplot config="$job" kind=bandwidth <sharp.su
suqplot config="$job" kind=compare width=1000 height=500 <sharp.su >compare.png
suqplot config="$job" kind=report settings="$job" <sharp.su >report.html
