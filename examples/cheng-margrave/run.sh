#!/bin/sh
# Reruns the experiments of Cheng and Margrave, "Q estimation by a match-filter method".
set -eu

model() { suqmod model=pair fpeak=40 "$@"; }

# trials LABEL METHOD PUBLISHED WINDOWS...: the mean and standard deviation of Q, one trial a trace.
trials() {
	printf '%-26s %-10s %-16s' "$1" "$2" "$3"
	method=$2
	shift 3
	suqest <trials.su method="$method" ensemble=1 table=- "$@" | awk -F, '
		NR == 1 { for (i = 1; i <= NF; i++) if ($i == "q") q = i; next }
		$q != "" { n++; sum += $q; squares += $q * $q }
		END { printf "%5.1f +- %4.1f %8d\n", sum / n, sqrt(squares / n - (sum / n) ^ 2), n }'
}
arrivals() { trials "$@" win1=0.34,0.54 win2=0.74,0.94; }
beds() { trials "$@" win1=0.1,0.5 win2=0.9,1.3; }

echo 'True Q is 80, in 200 trials.'
printf '%-26s %-10s %-16s%-15s %s\n' Data Method Published Here 'With Q > 0'

model traces=200 ns=1001 snr=4 >trials.su
arrivals 'Two arrivals, SNR 4' match '78.72 +-  5.68'
arrivals '' ratio ''
arrivals '' pulse ''
suqest <trials.su method=match win1=0.34,0.54 win2=0.74,0.94 ensemble=1 step=200 fit=fit.csv >/dev/null
suqplot <fit.csv kind=fit width=1100 height=480 >fit.png

model traces=200 ns=1001 snr=2 >trials.su
arrivals 'Two arrivals, SNR 2' match '79.58 +- 12.03'
arrivals '' ratio '90.14 +- 50.10'
arrivals '' pulse ''

model traces=200 ns=751 beds=random >trials.su
beds 'Random reflectivity' match '78.00 +- 15.17'
beds '' ratio ''
beds '' polyratio ''
beds '' ml ''

# Flat beds, with Q = 10 from 1.20 to 1.26 s between 500 and 750 m: traces 100 to 150, 5 m apart.
model traces=250 ns=1001 beds=flat qcdp=99,100,150,151 \
	tq=0 q=100 tq=0,1.2,1.26 q=100,10,100 tq=0,1.2,1.26 q=100,10,100 tq=0 q=100 >zone.su
suqest <zone.su method=match window=0.2 pairs=1 ensemble=5 step=5 table=zone.csv >q.su
suqplot <q.su kind=q qmin=15 qmax=150 title='A low-Q zone at 1.20-1.26 s, by the match filter' width=900 height=560 >zone.png

echo
echo 'The low-Q zone is published as centred at 1.23 s, from about 500 to 750 m.'
# Finds the interval of lowest Q, and the places at which its 1/Q is nearer the highest than the lowest.
awk -F, '
	NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
	$column["invq"] != "" {
		x[NR] = 5 * $column["cdp"]; invq[NR] = $column["invq"]
		when[NR] = sprintf("%.2f-%.2f", $column["t1"], $column["t2"])
		if (invq[NR] > most) { most = least = invq[NR]; zone = when[NR] }
	}
	END {
		for (r in when) if (when[r] == zone && invq[r] < least) least = invq[r]
		for (r = 2; r <= NR; r++) if (when[r] == zone && invq[r] > (most + least) / 2) { if (!from) from = x[r]; to = x[r] }
		printf "Here Q is lowest, %.0f, at %s s, from %d to %d m.\n", 1 / most, zone, from, to
	}' zone.csv
