#!/bin/sh
# The drift figures of Haase and Stewart, then the same well as a log and check shots.
set -eu

# show LABEL COLUMN prints one column of the table on stdin.
show() {
	awk -F, -v label="$1" -v name="$2" 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
		{ printf "%-34s %.1f\n", label, $at[name] }'
}

suqdrift tlog=0.336 drift=0.015 fseis=70 table=- | show 'Qp, 400 us/m over 840 m' q
suqdrift tlog=0.378 drift=0.015 fseis=70 table=- | show 'Qp, 450 us/m over 840 m' q
suqdrift tlog=0.170 drift=0.009 fseis=25 wave=s table=- | show 'Qs, 1417 us/m over 120 m' q
suqdrift qp=67 vsvp=0.37 table=- | show "Qs by Udias's relation" qs

# A stand-in for the well: 425 us/m from 340 to 1180 m, 15 ms of drift, picks good to 0.5 ms.
awk 'function random() { seed = seed * 16807 % 2147483647; return seed / 2147483647 - 0.5 }
BEGIN {
	seed = 20031; time = 0.19
	print "~Version\nVERS. 2.0 :\n~Curve\nDEPT.M :\nDT.US/M :\nRHOB.K/M3 :\n~ASCII" >"well.las"
	print "Depth (m),Time (ms)" >"shots.csv"
	for (z = 340; z <= 1180; z++) {
		bed = 0.6 * bed + random()
		slowness = 450 - 50 * (z - 340) / 840 + 40 * bed
		time += slowness * 1e-6 * (1 + 0.015 / 0.357)
		print z, slowness, 2300 - 100 * bed >"well.las"
		if (z % 20 == 0) printf "%d,%.1f\n", z, 1000 * time + 1.7 * random() >"shots.csv"
	}
}'
printf 'las=well.las checkshots=shots.csv fseis=70\n' >well.par

suqdrift par=well.par table=q.csv levels=levels.csv out=synthetic >synthetic.su
show 'Qp from the check shots' q <q.csv
suqplot kind=drift table=q.csv width=760 height=480 <levels.csv >drift.png

suqdrift par=well.par method=model table=- | show 'Qp by modelling' q

# The synthetic stands in for the trace at the well.
suqdrift par=well.par out=tie table=tie.csv <synthetic.su >tie.su
show 'Qp from the tie' q <tie.csv
suqplot kind=tie table=tie.csv <tie.su >tie.png
