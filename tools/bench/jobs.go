package main

// setUp makes the inputs. A line is 20,000 traces of 1,501 samples, 125 MB.
const setUp = `
model='ns=1501 dt=0.002 traces=20000'
suqmod model=line $model snr=10 >line.su
suqmod model=line $model out=velocity >vint.su
suqmod model=line $model out=reflectivity >reflectivity.su
suqest ensemble=40 step=100 <line.su >q.su
suinvq q=inf format=segy <line.su >line.sgy
suqmod model=cmp ns=1501 gathers=100 snr=10 >gathers.su
suqmod model=vsp ns=1501 snr=10 >vsp.su
head -c 62440 line.su >ten.su
printf 'input: line.su\noutput: flow.su\nsteps: [suinvq: {qfile: q.su}]\n' >flow.yaml

section='model=prestack offsets=500 traces=500 ns=1001 dt=0.002 dx=12.5'
suqmod $section snr=10 >offset.su
suqmod $section out=velocity >offsetv.su
suqmod $section out=q >offsetq.su
`

// A job is a shell command, timed between two cats that carry its input and output.
type job struct {
	name, input, command string
	rounds               int
}

var jobs = []job{
	{"suinvq, one Q", "line.su", "suinvq q=80", 9},
	{"suinvq, Q field", "line.su", "suinvq qfile=q.su", 9},
	{"suinvq, Q field, SEG-Y", "line.sgy", "suinvq qfile=q.su", 9},
	{"suqest", "line.su", "suqest ensemble=40 step=20", 3},
	{"suqest mode=cmp", "gathers.su", "suqest mode=cmp tint=0.5,0.9,1.3,1.7 vint=1508,2000,2132,3015", 1},
	{"suqest mode=vsp", "vsp.su", "suqest mode=vsp zq=0,700,1100,1500", 3},
	{"suqscan, 20 places", "line.su", "suqscan step=1000 nq=30", 3},
	{"suqinterp", "line.su", "(cat >/dev/null; suqinterp vfile=vint.su <q.su)", 3},
	{"suqabsorb", "line.su", "suqabsorb", 1},
	{"suqdatum", "gathers.su", "suqdatum tdatum=0.5 vint=1508", 1},
	{"suqmod", "reflectivity.su", "suqmod q=80", 1},
	{"suqplot", "line.su", "suqplot", 3},
	{"suqflow, 2 shards", "line.su", "(cat >/dev/null; rm -f flow.su; suqflow config=flow.yaml shards=2)", 3},
	{"suqmig, with Q", "offset.su", "suqmig vfile=offsetv.su qfile=offsetq.su angle=40", 3},
}

// A rival is one of SU's programs, to be timed on the same input if it is on the PATH.
type rival struct {
	name, command string
	only          string // the one input that it suits
}

var rivals = []rival{
	{name: "suwind", command: "suwind"},
	{name: "sufilter", command: "sufilter f=5,10,70,90"},
	// rms.bin is written by writeRMS. Both programs taper from 40 to 50 degrees.
	{name: "suktmig2d", command: "suktmig2d vfile=rms.bin dx=12.5 angmax=40", only: "offset.su"},
}

// starts are calls on tiny inputs, which take little more than starting does.
var starts = []string{
	"suinvq q=80 <ten.su", "suqest <ten.su", "suqscan <ten.su", "suqabsorb <ten.su", "suqmod q=80 <ten.su",
	"suqdrift tlog=0.336 drift=0.015", "suqplot <ten.su",
}
