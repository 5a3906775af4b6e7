# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion for teplan. It does not need the bash-completion package.

_teplan() {
	local word=${COMP_WORDS[COMP_CWORD]} words=''

	case $COMP_CWORD:${COMP_WORDS[1]}:${COMP_WORDS[COMP_CWORD - 1]}:$word in
	1:-*) words='--help --version' ;;
	1:*) words='show solve help' ;;
	*:--method:*) words='min-max min-tunnels cspf ecmp spf' ;;
	*:--stack:*) words='labels cost' ;;
	*:--out:*) compopt -o dirnames ;;
	*:--default-rate:* | *:--overhead:* | *:--candidates:* | *:--min-bandwidth:*) ;;
	*:--costs:* | *:--time-limit:*) ;;
	*:show:*:-*) words='--default-rate --json' ;;
	*:solve:*:-*)
		words='--method --default-rate --overhead --candidates --min-bandwidth --protect'
		words+=' --stack --costs --time-limit --json --out --signal'
		;;
	*) compopt -o default ;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -F _teplan teplan
