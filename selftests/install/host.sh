# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the host's halves share. They take the scratch folder and a kernel, and work in the clone.
# Each leaves WAY.ko and WAY-bin/tectl in that folder, which the VM starts with.
tree=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$1
# shellcheck source=selftests/vm/lib.sh
. "$tree/selftests/vm/lib.sh"
kernel=$("$tree/selftests/vm/kernel" "$2") || exit
system=$("$tree/selftests/vm/fetch-system") || exit
# shellcheck disable=SC2034
release=$(<"$kernel/release")
[ -d "$scratch/system" ] || cp -a "$system" "$scratch/system"
cd "$scratch/parent/clone" || exit
unset MAKEFLAGS PREFIX DESTDIR
# Debugging information takes time to make, and both ways strip it.
export JOBS=${JOBS:-$(nproc)} KCFLAGS=-g0

# Builds WAY-example from what is installed under ROOT, and from nothing of the tree.
# usage: build_example ROOT LIBDIR DOCDIR WAY
build_example() {
	local -x PKG_CONFIG_SYSROOT_DIR=$1 PKG_CONFIG_LIBDIR=$1$2/pkgconfig
	local flags

	[ "$(pkg-config --modversion libteplane)" = "$(dpkg-parsechangelog -S Version)" ]
	read -ra flags < <(pkg-config --cflags --libs libteplane)
	cc -Wall -Wextra -Werror -o "$scratch/$4-example" \
		"$1$3/examples/default-route.c" "${flags[@]}"
	readelf -d "$scratch/$4-example" | grep -F '[libteplane.so.1]'
}

# Runs these functions as cases. One ends at its first command that fails.
cases() {
	local name number=0 failed=0 start

	echo "1..$#"
	for name; do
		start=$SECONDS
		# In a condition, bash would ignore set -e.
		(
			set -ex
			"$name"
		) &>"$scratch/log"
		# shellcheck disable=SC2181
		if [ $? = 0 ]; then
			echo "ok $((++number)) $name # time=$((SECONDS - start))s"
		else
			tail -n 30 "$scratch/log" | sed 's/^/# /'
			echo "not ok $((++number)) $name # time=$((SECONDS - start))s"
			failed=1
		fi
	done
	return $failed
}
