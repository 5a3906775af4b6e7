# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion for tectl. It does not need the bash-completion package.
#
# "tectl --complete" knows the grammar. This splits the line for it, and quotes its answers. The
# functions share the variables of _tectl.

# Sets words, current and the open quote. COMP_WORDS will not do, as it is cut at an address's
# colons and keeps its quotes. Readline replaces the current word from the offset "kept" on.
_tectl_split() {
	local line=${COMP_LINE:0:COMP_POINT} i char begun='' unquoted_kept=0

	for ((i = 0; i < ${#line}; i++)); do
		char=${line:i:1}
		case $quote$char in
		\'\' | \"\") quote='' kept=$unquoted_kept ;;
		\' | \") quote=$char begun=1 kept=${#current} ;;
		\\ | \"\\)
			[[ $quote && ${line:i+1:1} == [^\$\`\"\\] ]] || char=${line:(++i):1}
			[[ $char == $'\n' ]] || current+=$char
			;;
		[[:space:]\<\>])
			if [[ $begun$current ]]; then
				[[ $redirected ]] || words+=("$current")
				redirected=''
			fi
			[[ $char == [\<\>] ]] && redirected=1
			current='' begun='' kept=0 unquoted_kept=0
			;;
		*)
			current+=$char
			[[ ! $quote && $COMP_WORDBREAKS == *"$char"* ]] || continue
			kept=${#current}
			[[ $char == [@\$] ]] && kept=$((kept - 1))
			unquoted_kept=$kept
			;;
		esac
	done
}

# Readline does not quote a reply.
_tectl_reply() {
	local text=$1 reply='' i char

	for ((i = 0; i < ${#text}; i++)); do
		char=${text:i:1}
		case $quote$char in
		\'\' | \"!) reply+=$quote\\$char$quote ;;
		\"[\$\`\"\\]) reply+=\\$char ;;
		[-_./:+,@%] | [^[:punct:][:space:]] | [\'\"]?) reply+=$char ;;
		*) reply+=\\$char ;;
		esac
	done
	# It takes a quote at either end for the one that opens or closes the word.
	[[ $quote && $reply == "$quote"* ]] && reply=$quote$reply
	[[ $quote && $reply == *"$quote" ]] && reply+=$quote
	COMPREPLY+=("$reply")
}

_tectl() {
	local words=() current='' quote='' kept=0 redirected='' offers=(/) offer

	COMPREPLY=()
	_tectl_split
	# Readline completes what follows the "=" of an option as a word of its own.
	if [[ $current =~ ^-[-a-z]+= ]] && ((kept >= ${#BASH_REMATCH[0]})); then
		words+=("${current%%=*}")
		current=${current#*=} kept=$((kept - ${#BASH_REMATCH[0]}))
	fi
	[[ $redirected ]] || mapfile -t offers < <(command -- "${words[0]/#\~\//$HOME/}" \
		--complete "${words[@]:1}" "$current" 2>/dev/null)
	for offer in "${offers[@]}"; do
		if [[ $offer == / ]]; then
			compopt -o default 2>/dev/null
		else
			_tectl_reply "${offer:kept}"
		fi
	done
	return 0
}

complete -F _tectl tectl
