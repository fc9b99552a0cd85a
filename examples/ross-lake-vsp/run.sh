#!/bin/sh
# Haase and Stewart's Ross Lake measurements, on a model of their survey.
set -eu

# Receivers from 200 to 1200 m under a vertical and a horizontal vibrator.
well='model=vsp depths=200,1200,7.5 zq=0,350,630,775,1000 reflection=0.05 wavelet=bandpass dt=0.001 ns=2000'
suqmod $well vint=2100,2300,2600,2300,2400 q=67 f=6,10,170,190 snr=10 >p.su
suqmod $well vint=700,850,1170,900,950 q=23 f=3,7,95,105 offset=53 snr=100 >s.su

# column NAME prints that column of a table's first row.
column() { awk -F, -v name="$1" 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) c = i } NR == 2 { print $c }'; }

# row WHAT PUBLISHED TABLE
row() {
	printf '%-34s %9s %7.1f  %5.1f to %5.1f  %3.0f to %3.0f Hz\n' "$1" "$2" "$(column q <"$3")" \
		"$(column qlow <"$3")" "$(column qhigh <"$3")" "$(column fmin <"$3")" "$(column fmax <"$3")"
}

suqest <p.su mode=vsp ends=5 smooth=5 fit=fit.csv table=- >p-ends.csv
suqest <p.su mode=vsp zq=200 table=- >p-all.csv
suqest <s.su mode=vsp wave=strongest ends=5 smooth=1 table=- >s-ends.csv
suqest <s.su mode=vsp wave=strongest zq=200 table=- >s-all.csv

printf '%-34s %9s %7s  %14s  %13s\n' '' published ours '95 % interval' band
row 'P, five receivers at each end' 67 p-ends.csv
row 'P, all receivers' '' p-all.csv
row 'S, five receivers at each end' 23 s-ends.csv
row 'S, all receivers' '' s-all.csv

suqplot <fit.csv kind=fit title='Ross Lake model, P wave' >ratio.png
