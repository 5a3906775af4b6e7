# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# How "run" starts User-Mode Linux. The variables are that script's.

# Tells "init", in the initramfs $1, where the host has each share.
uml_prepare() {
	ln -s / "$1/host/root"
	ln -s "$tree" "$1/host/tree"
	ln -s "$kernel" "$1/host/kernel"
}

# The guest's memory is a file. That is quickest in /dev/shm, which a container may keep tiny.
uml_memory_folder() {
	if (($(df --output=avail -BG /dev/shm | tr -dc 0-9) > 2)) &&
		! findmnt -no OPTIONS /dev/shm | grep -qw noexec; then
		echo /dev/shm
	else
		echo "$scratch"
	fi
}

uml_boot() {
	local uml

	options+=" mem=${memory:-$([[ $name = *-bench ]] && echo 3072 || echo 2048)}M uml_dir=$scratch"
	options+=" initrd=$scratch/initramfs con=null ssl=null ssl0=null,fd:2 ssl1=fd:0,fd:3 ssl2=null,fd:4"
	# Both options came after 6.12. With seccomp, a system call is far quicker than with ptrace.
	! grep -qx CONFIG_SMP=y "$kernel/build/.config" || options+=" ncpus=$cpus seccomp=auto"

	# Each system call goes from one host process to another. On one core, that is six times as quick.
	core=${core:-$(ps -o psr= $$)}

	# It makes its files non-blocking and polls them, so each is a pipe of its own. It signals its
	# whole process group as it ends, so it has a session of its own.
	mkfifo "$scratch"/{0,2,3,4}
	cat "$scratch/2" >"$log" &
	cat "$scratch/3" &
	cat "$scratch/4" >"$scratch/status" &
	[ "$interactive" ] || [ -p /dev/stdin ] || exec <>"$scratch/0"
	# shellcheck disable=SC2086
	TMPDIR=$(uml_memory_folder) setsid timeout -k 5 "$limit" \
		taskset -c $core "$kernel/linux" $options <&0 &>"$scratch/2" 3>"$scratch/3" 4>"$scratch/4" &
	uml=$!
	trap 'kill "$uml"' HUP INT TERM
	until wait; do :; done
}
