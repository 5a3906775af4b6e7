# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion for telab. It does not need the bash-completion package, but with that it also
# completes the command of "telab exec".

_telab_offer() {
	mapfile -t COMPREPLY < <(compgen "$@" -- "${COMP_WORDS[COMP_CWORD]}")
}

# Offers the keys of the lab that is up, but for those that match $1. A key needs no quoting.
_telab_nodes() {
	local nodes=(/run/telab/nodes/*)

	[[ -e ${nodes[0]-} ]] && _telab_offer -W "${nodes[*]##*/}" -X "$1"
}

_telab_command() {
	if declare -F _command_offset >/dev/null; then
		_command_offset 3
	elif ((COMP_CWORD == 3)); then
		_telab_offer -c
	else
		compopt -o default
	fi
}

_telab() {
	COMPREPLY=()
	case ${COMP_WORDS[1]}:$COMP_CWORD in
	-*:1) _telab_offer -W '--help --version' ;;
	*:1) _telab_offer -W 'up show exec link traffic down help' ;;
	exec:2) _telab_nodes '' ;;
	exec:*) _telab_command ;;
	link:[23]) _telab_nodes '*.host' ;;
	link:4) _telab_offer -W 'down up' ;;
	*)
		case ${COMP_WORDS[1]}:${COMP_WORDS[COMP_CWORD - 1]}:${COMP_WORDS[COMP_CWORD]} in
		*:--scale:* | *:--duration:* | *:--load:* | *:=:*) ;;
		up:*:-*) _telab_offer -W --scale ;;
		up:*) compopt -o dirnames ;;
		show:*) _telab_offer -W '--json --pretty' ;;
		traffic:*) _telab_offer -W '--duration --load --json --pretty' ;;
		esac
		;;
	esac
}

complete -F _telab telab
