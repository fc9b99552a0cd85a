#!/bin/sh
# The main job: estimate Q on a line and compensate it. DATA names a line in SU or
# SEG-Y; without it, a model is made.
set -eu

line=${DATA:-model.su} ns=1251 dt=0.002
[ -n "${DATA:-}" ] || suqmod model=line ns=$ns dt=$dt snr=10 >model.su

suqest <"$line" table=q.csv format=su >q.su
suinvq <"$line" qfile=q.su format=su >sharp.su
suqplot <sharp.su kind=compare before="$line" qfile=q.su >compare.png

# The model's true Q as text, a number to a line. Each trace starts with 60 words of header.
if [ -z "${DATA:-}" ]; then
	suqmod model=line ns=$ns dt=$dt out=q endian=native | od -An -v -t f4 | tr -s ' \n' '\n' | grep . >truth.txt
else
	: >truth.txt
fi

# Q is averaged as 1/Q, in thirds of the estimated times, at three places.
awk -F, -v ns=$ns -v dt=$dt '
	FILENAME == "truth.txt" { truth[samples++] = $1; next }
	FNR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
	$column["invq"] != "" {
		trace = $column["trace"]
		if (!rows[trace]++) places[++count] = trace
		n = rows[trace]
		top[trace, n] = $column["t1"]; base[trace, n] = $column["t2"]; invq[trace, n] = $column["invq"]
	}
	function trueQ(trace, t1, t2,    i, sum, n) {
		if (!samples) return "unknown"
		for (i = int(t1 / dt); i < t2 / dt; i++) { sum += 1 / truth[(trace - 1) * (60 + ns) + 60 + i]; n++ }
		return sprintf("%.0f", n / sum)
	}
	END {
		print "Trace  Time (s)   True Q   Estimated Q"
		for (p = 1; p <= 5 && count; p += 2) {
			trace = places[int(count * p / 6) + 1]
			if (shown[trace]++) continue
			for (third = 0; third < 3; third++) {
				from = int(rows[trace] * third / 3) + 1; to = int(rows[trace] * (third + 1) / 3)
				if (to < from) continue
				sum = 0
				for (n = from; n <= to; n++) sum += invq[trace, n]
				printf "%5d  %.2f-%.2f  %-8s %s\n", trace, top[trace, from], base[trace, to],
					trueQ(trace, top[trace, from], base[trace, to]), (sum > 0 ? sprintf("%.0f", (to - from + 1) / sum) : "no loss")
			}
		}
		print "q.csv has every interval, with its uncertainty.\n"
	}' truth.txt q.csv
rm truth.txt
suqplot <sharp.su kind=bandwidth before="$line"
