// Package batch runs a YAML flow in shards, here or on a cluster.
//
// A flow is stages, and a stage is a pipe of steps. The steps of a stage are grouped
// into passes: runs of steps for which one cut of the input serves. A pass reads a
// file, runs a copy of its pipe on each shard, and joins what they write.
//
// All that is known about a run lies in files of its work folder, so that any machine
// can do any task, and a later run can take up what an earlier one left:
//
//	job.yaml               the passes, and the version of this layout
//	task.sh                what an engine runs
//	pass-1-KEY/            KEY changes with all that the pass's result depends on
//	    layout.yaml        the byte ranges of the shards
//	    shard-7/           a shard's files; the folder takes this name once they are whole
//	    shard-8.tries/     the files of a shard that is running
//	    shard-8.failed     why a shard, or with "join" the join, failed
//	    joined             the result, if only the next pass needs it
//	    done.yaml          the sizes and times of the files that the pass made
//	logs/                  what the steps printed
package batch
