package main

import (
	"fmt"
	"strings"

	"suq/flow"
)

// completion needs nothing but bash. An empty reply leaves bash to complete file names.
func completion(d flow.Description) string {
	var keys, cases strings.Builder
	for _, p := range d.Parameters {
		keys.WriteString(p.Name + "= ")
		switch {
		case len(p.Choices) > 0:
			fmt.Fprintf(&cases, "\t%s=*) words='%s' ;;\n", p.Name, strings.Join(p.Choices, " "))
		case p.Type == "flag":
			fmt.Fprintf(&cases, "\t%s=*) words='0 1' ;;\n", p.Name)
		}
	}
	return fmt.Sprintf(completionScript, d.Name, cases.String(), keys.String())
}

const completionScript = `# bash completion for %[1]s, made from its declarations.
_%[1]s() {
	# The word is taken from the line, because bash parts its own words at "=".
	local line=${COMP_LINE:0:COMP_POINT} words=
	local word=${line##*[[:space:]]} redirection='[<>][[:space:]]*[^[:space:]]*$'
	COMPREPLY=()
	[[ $line =~ $redirection ]] && return
	case $word in
%[2]s	*=*) return ;;
	-*) words='--help --version --check' ;;
	*)
		words='%[3]s'
		compopt -o nospace 2>/dev/null
		;;
	esac
	COMPREPLY=($(compgen -W "$words" -- "${word#*=}"))
}
complete -o default -F _%[1]s %[1]s
`
