#!/bin/sh
# Find an absorbing lens in a volume, then measure Q only where the attribute points.
set -eu

suqmod model=line traces=300 lines=9 lensq=12 snr=20 >volume.su

suqabsorb <volume.su lateral=20,1 short=0.25 relative=1 >absorption.su
suqplot <volume.su kind=overlay attribute=absorption.su label='Share of the trend' \
	title='Anomalous absorption' tpow=1 width=680 height=420 >absorption.png

suqest <volume.su method=minphase ensemble=40,3 step=20,3 mask=absorption.su masklevel=-0.06 table=q.csv >q.su
suqplot <q.su kind=q title='Q where absorption is anomalous' width=680 height=420 >q.png

awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
	$at["status"] == "ok" && (!least || $at["q"] < least) {
		least = $at["q"]
		where = "inline " $at["iline"] ", crossline " $at["xline"] ", " $at["t1"] " to " $at["t2"] " s"
	}
	END { printf "The lowest Q is %.0f, at %s\n", least, where }' q.csv
