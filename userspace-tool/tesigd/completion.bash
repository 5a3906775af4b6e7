# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion for tesigd. It does not need the bash-completion package.

_tesigd() {
	local offer=(-W '--config --dry-run --user --help --version')

	case ${COMP_WORDS[COMP_CWORD - 1]} in
	-c | --config) compopt -o default && return ;;
	-u | --user) offer=(-u) ;;
	esac
	mapfile -t COMPREPLY < <(compgen "${offer[@]}" -- "${COMP_WORDS[COMP_CWORD]}")
}

complete -F _tesigd tesigd
