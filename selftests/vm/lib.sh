# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the set-up scripts and the runner share.

# Kernels, compilers and peers are kept here, for all checkouts.
TE_CACHE=${TEPLANE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/teplane}
# shellcheck disable=SC2034
TE_VM=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

# Debian keeps depmod and friends off a user's path.
PATH=$PATH:/usr/sbin:/sbin

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

# Runs "$2 SCRATCH" to make the folder $1, which appears only when it is whole.
cached() {
	local dir=$1 make=$2

	[ ! -d "$dir" ] || return 0
	mkdir -p "$TE_CACHE"
	(
		flock 9
		[ -d "$dir" ] && exit
		rm -rf "$dir.part"
		"$make" "$dir.part" || die "cannot make $dir"
		mv "$dir.part" "$dir"
	) 9>"$dir.lock"
}
