#!/bin/sh
# From prestack data to a Q field and a sharper image, after Wang, Liu, Zhang and Zhao.
set -eu

echo traces=300 dx=25 ns=501 dt=0.004 fpeak=30 lensq=20 >earth.par
suqmod model=prestack par=earth.par offsets=100,300,500,700 snr=10 >gathers.su
suqmod model=line par=earth.par out=velocity >v.su

# Steps 1 to 3: compensate and migrate each trial at every 25th CDP, and pick.
suqscan <gathers.su vfile=v.su table=picks.csv scores=scores.csv >picks.su
suqplot kind=scan at=70,145,220 width=900 height=520 <scores.csv >scan.png

# Steps 4 to 6: fit Q to velocity, and interpolate what the law leaves unexplained.
suqinterp picks=picks.csv vfile=v.su tsmooth=0.2 regression=law.csv verbose=1 >q.su
suqplot kind=regression width=600 height=480 <law.csv >law.png

# Migrate without Q and with it, up to the cut-offs that the scan found.
suqmig <gathers.su vfile=v.su stretch=1.2 >plain.su
suqmig <gathers.su vfile=v.su stretch=1.2 qfile=q.su cutoffs=picks.csv gain=40 fref=30 >sharp.su

suqplot kind=compare before=plain.su qfile=q.su tmin=0.5 tmax=1.6 width=1100 height=460 <sharp.su >images.png
suqplot kind=bandwidth before=plain.su <sharp.su
