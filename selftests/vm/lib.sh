# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the set-up scripts and the runner share.

# Kernels and checkpatch are kept here, for all checkouts.
TE_CACHE=${TEPLANE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/teplane}

# Debian keeps depmod and friends off a user's path.
PATH=$PATH:/usr/sbin:/sbin

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

is_debian_12() {
	[ -r /etc/os-release ] && grep -qx 'ID=debian' /etc/os-release &&
		grep -qx 'VERSION_ID="12"' /etc/os-release && [ "$(uname -m)" = x86_64 ]
}

check_series() {
	[ "$1" = 6.1 ] || [ "$1" = 6.12 ] || die "KERNEL is 6.1 or 6.12, not '$1'"
}

as_root() {
	if [ "$(id -u)" = 0 ]; then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		die "there is no sudo; run this as root: $*"
	fi
}

apt_update() {
	as_root apt-get -qq update >&2 || echo "${0##*/}: going on with the old package lists" >&2
}

# The packages that $1 depends on, of those whose names match $2.
depends_on() {
	apt-cache depends "$1" 2>/dev/null | awk -v name="$2" '$1 == "Depends:" && $2 ~ name { print $2 }'
}

# Puts the files of packages in the folder $1.
download() {
	mkdir -p "$1"
	(cd "$1" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download "${@:2}") >&2
}

# Unpacks packages into the folder $1, and installs nothing.
unpack() {
	local into=$1 deb
	shift

	download "$into/debs" "$@" || return
	for deb in "$into"/debs/*.deb; do
		dpkg-deb -x "$deb" "$into" || return
	done
	rm -r "$into/debs"
}

# Runs "$2 SCRATCH" to make the folder $1, which appears only when it is whole.
cached() {
	local dir=$1 make=$2

	mkdir -p "$TE_CACHE"
	(
		flock 9
		[ -d "$dir" ] && exit
		rm -rf "$dir.part"
		# Package lists that are missing or old name files that the mirror has dropped.
		if ! "$make" "$dir.part"; then
			rm -rf "$dir.part"
			apt_update
			"$make" "$dir.part" || die "cannot download the packages for ${dir##*/}"
		fi
		mv "$dir.part" "$dir"
	) 9>"$dir.lock"
}

# Takes the guest's log, and the file with its command's exit status.
end_as_the_guest_did() {
	local log=$1 status=$2 problem

	if grep -qEf "$(dirname "${BASH_SOURCE[0]}")/../lib/complaints" "$log"; then
		problem="the kernel complained"
	elif [ ! -s "$status" ]; then
		problem="the VM stopped or hung before the command ended"
	else
		exit "$(tr -dc 0-9 <"$status")"
	fi
	tail -n 100 "$log" | tr -d '\r' | sed 's/^/# /'
	echo "# $problem; its log is in build/${log##*/}"
	exit 125
}
