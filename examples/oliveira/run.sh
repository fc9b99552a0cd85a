#!/bin/sh
# Oliveira and others' two models, with right and wrong velocities.
set -eu

times=0.5,0.9,1.3,1.7

# estimate WHAT PUBLISHED WORDS... prints each layer's Q beside the published ones.
estimate() {
	what=$1 published=$2
	shift 2
	suqest <gather.su mode=cmp tint=$times table=- "$@" | awk -F, -v what="$what" -v published="$published" '
		NR == 1 { for (i = 1; i <= NF; i++) if ($i == "q") c = i; next }
		{ ours = ours sprintf("%7.1f", $c) }
		END {
			n = split(published, q, " ")
			for (i = 1; i <= n; i++) theirs = theirs sprintf("%7.1f", q[i])
			printf "  %-26s%s  %s\n", what, ours, theirs
		}'
}

# compare VELOCITIES STRAIGHT INTERVAL RMS takes the paper's three columns.
compare() {
	estimate 'peak, straight rays' "$2" vint="$1" method=peak ray=straight
	estimate 'peak, redatumed, interval' "$3" vint="$1" method=peak ray=redatum
	estimate 'peak, redatumed, RMS' "$4" vint="$1" method=peak ray=redatum overburden=rms
	estimate 'pulse, Snell rays' '' vint="$1"
}

# model VELOCITIES Q
model() {
	suqmod model=cmp tint=$times vint="$1" q="$2" spread=25,1500,25 wavelet=ricker fpeak=50 >gather.su
	printf '\n%-28s%28s  %28s\n' "Q = $2" ours published
}

model 1508,2000,2132,3015 80,120,160,200
echo 'right velocities (table 1)'
compare 1508,2000,2132,3015 '80.64 121.03 276.35 533.66' '81.88 125.97 150.90 169.03' '81.88 125.97 128.38 186.45'
echo 'velocities 10 % high (table 3)'
compare 1659,2200,2345,3317 '80.64 119.67 277.56 512.66' '81.88 134.68 131.52 261.55' '81.88 134.68 160.77 135.45'

model 2000,3162,2236,3015 70,120,50,160
echo 'right velocities (table 5)'
compare 2000,3162,2236,3015 '74.50 113.16 105.60 218.46' '72.02 119.51 48.26 160.47' '72.02 119.56 60.15 158.58'
echo 'velocities 10 % high (table 7)'
compare 2200,3478,2460,3317 '74.50 112.16 104.61 221.46' '72.02 121.64 70.13 152.41' '72.02 122.53 66.42 153.51'

suqdatum <gather.su tdatum=0.5 vint=2000 | suqplot tmax=1.6 tpow=1 title='Second model, with its first layer stripped' >redatumed.png
