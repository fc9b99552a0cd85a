#!/bin/sh
# Tries every method of suqest on several kinds of data, and prints a Markdown table.
# shellcheck disable=SC2016 # backquotes are Markdown
set -eu

methods='ml pulse match ratio polyratio centroid peak minphase gabor'
arrivals='win1=0.34,0.54 win2=0.74,0.94 ensemble=1'
beds='win1=0.1,0.5 win2=0.9,1.3'

model() { suqmod model=pair ns=751 fpeak=40 "$@"; }

# Sums up a table whose true Q is 80: Q from the mean of 1/Q, the scatter of 1/Q
# scaled to Q, and the percentage of 95 % intervals that hold the truth. Between top
# and base the true Q is 30, and the difference is taken out first.
top=0 base=0
score() {
	awk -F, -v top="$top" -v base="$base" '
		$1 == "trace" { for (i = 1; i <= NF; i++) column[$i] = i; next }
		$column["invq"] != "" {
			x = $column["invq"]; t = ($column["t1"] + $column["t2"]) / 2
			if (t > top && t < base) x -= 1 / 30 - 1 / 80
			n++; sum += x; squares += x * x
			held += (x - 1 / 80) ^ 2 <= (1.96 * $column["invq_sd"]) ^ 2
		}
		END { printf " %.0f ± %.1f (%.0f) |", n / sum, 6400 * sqrt(squares / n - (sum / n) ^ 2), 100 * held / n }'
}

# row LABEL FILE WORDS...
row() {
	printf '| %s |' "$1"
	file=$2
	shift 2
	for method in $methods; do
		suqest <"$file" method="$method" table=- "$@" | score
	done
	echo
}

printf '| Data |'
for method in $methods; do printf ' `%s` |' "$method"; done
printf '\n|---|'
for method in $methods; do printf '%s' '---|'; done
echo

# shellcheck disable=SC2086 # the lists of words are meant to split
{
	model traces=200 snr=4 ns=1001 >data.su
	row 'Two arrivals, SNR 4' data.su $arrivals
	model traces=200 snr=4 ns=1001 wavelet=ricker >data.su
	row 'The same, Ricker source' data.su $arrivals

	model traces=200 beds=random >data.su
	row 'Thin beds, one trace, no noise' data.su $beds ensemble=1
	model traces=200 beds=random snr=4 >data.su
	row 'Thin beds, one trace, SNR 4' data.su $beds ensemble=1
	model traces=800 beds=random snr=3 >data.su
	row '20 unrelated traces, SNR 3' data.su $beds ensemble=20 step=20
	model traces=800 beds=random snr=3 wavelet=bandpass >data.su
	row 'The same, band-limited to 10-70 Hz' data.su $beds ensemble=20 step=20

	seed=0
	while [ $((seed += 1)) -le 40 ]; do
		model traces=20 beds=flat snr=3 seed="$seed"
	done >data.su
	row '20 traces of the same beds, SNR 3' data.su $beds ensemble=20 step=20

	mkdir -p wells
	seed=0
	while [ $((seed += 1)) -le 40 ]; do
		model traces=1 beds=flat seed="$seed" out=reflectivity >"wells/$seed.well"
		model traces=1 beds=flat seed="$seed" snr=30 | tee "wells/$seed.su"
	done >data.su
	row 'One trace at a well, SNR 30' data.su $beds ensemble=1
	printf '| The same, with `reflectivity=` |'
	for method in $methods; do
		case $method in # each trial is a run of its own, so two methods stand for all
		match | ratio) ;;
		*) printf ' |' && continue ;;
		esac
		for well in wells/*.well; do
			suqest <"${well%.well}.su" method="$method" table=- $beds reflectivity="$well"
		done | score
	done
	echo
	rm -r wells

	top=0.62 base=0.868
	model traces=400 beds=random snr=10 tq=0,$top,$base q=80,30,80 >data.su
	row 'Profiles through a bed of Q = 30, 20 unrelated traces, SNR 10' data.su ensemble=20 step=20
}

suqest <data.su method=match ensemble=200 step=200 table=- |
	suqplot kind=profile title='The bed of Q = 30, by method=match' >profile.png
