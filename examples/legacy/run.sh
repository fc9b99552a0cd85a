#!/bin/sh
# An SU job as it has been written for decades, with suq's programs put into the pipe.
set -eu
for program in suwind sufilter; do
	command -v $program >/dev/null || {
		echo "This example needs Seismic Unix: $program is not on the PATH." >&2
		exit 77
	}
done

# SU reads only the byte order that it was built for; suq reads both, and keeps it.
endian=big
suqmod model=line traces=1 | suwind count=1 >/dev/null 2>&1 || endian=native
suqmod model=line traces=240 snr=200 endian=$endian >stack.su

first=21 last=220
band=2,5,110,140

cat >invq.par <<PAR
# The largest boost, in dB
gain=40
PAR

suwind <stack.su key=cdp min=$first max=$last | suqest >q.su

suwind <stack.su key=cdp min=$first max=$last |
	tee before.su |
	suinvq qfile=q.su par=invq.par |
	sufilter f=$band >after.su

suqplot kind=spectra before=before.su width=900 height=450 <after.su >spectra.png
