#!/bin/sh
# Three equal diffractors, the middle one under a low-Q lens, imaged in two ways.
set -eu

ns=501
cat >earth.par <<END
model=diffractors traces=241 ns=$ns dt=0.004 lensq=15
wavelet=ricker fpeak=25 fref=25 offsets=100,500
END
suqmod par=earth.par >gathers.su
suqmod par=earth.par out=lossless >lossless.su
suqmod par=earth.par out=q >q.su
suqmod par=earth.par out=velocity >v.su

echo qfile=q.su gain=50 fref=25 >q.par
suqmig <lossless.su vfile=v.su endian=native >lossless-image.su
suinvq <gathers.su par=q.par | suqmig vfile=v.su endian=native >q-before.su
suqmig <gathers.su par=q.par vfile=v.su endian=native >q-inside.su

suqplot kind=compare before=q-before.su qfile=q.su tmin=0.6 tmax=1.3 perc=99.9 width=1200 height=560 \
	title="Inverse Q before migration (left), and Q inside migration (middle)" <q-inside.su >q-migration.png

# peak FILE CDP prints the largest sample of one trace.
peak() {
	od -An -v -tf4 -j $((($2 - 1) * (240 + 4 * ns) + 240)) -N $((4 * ns)) "$1" |
		awk '{ for (i = 1; i <= NF; i++) if ($i > most) most = $i } END { print most }'
}

echo "Peak of each point, over that in an earth without loss"
echo "CDP   Q before   Q inside"
for cdp in 61 121 181; do
	echo $cdp "$(peak lossless-image.su $cdp)" "$(peak q-before.su $cdp)" "$(peak q-inside.su $cdp)"
done | awk '{ printf "%3d   %8.2f   %8.2f\n", $1, $3 / $2, $4 / $2 }'
