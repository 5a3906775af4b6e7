# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# How "run" starts QEMU. The variables are that script's.

# Puts the drivers for the host's files in the initramfs $1, in the order in which they load.
qemu_prepare() {
	local path n=10

	for path in $(modprobe -d "$kernel" -S "$release" -C /dev/null -a --show-depends \
		virtio_pci 9pnet_virtio 9p overlay | awk '$1 == "insmod" && !seen[$2]++ { print $2 }'); do
		n=$((n + 1))
		xz -dcf "$path" >"$1/modules/$n.ko"
	done
}

qemu_share() {
	qemu+=(-virtfs "local,path=${2//,/,,},mount_tag=$1,security_model=none,readonly=on,multidevs=remap")
}

qemu_add_cpus() {
	# These features are slow to emulate.
	local quick_cpu='max,la57=off,avx=off,avx2=off,erms=off,fsrm=off'
	local quick_options=' mitigations=off norandmaps'

	if [ "$clock" = count ]; then
		qemu+=(-accel tcg -cpu max -smp 1 -icount 'shift=0,sleep=off')
	elif [ "$clock" = steady ]; then
		qemu+=(-accel tcg -cpu "$quick_cpu" -smp 1 -icount 'shift=0,sleep=off')
		options+=$quick_options
	elif grep -qwE 'vmx|svm' /proc/cpuinfo && [ -w /dev/kvm ]; then
		qemu+=(-accel kvm -cpu host -smp "$cpus,sockets=$cpus")
	elif [[ $name = *-debug ]]; then
		# It is built not to patch itself, so its CPUs can run at once and races can happen.
		qemu+=(-accel 'tcg,thread=multi' -cpu "$quick_cpu" -smp "$cpus,sockets=$cpus")
		options+=$quick_options
	else
		# With a thread for each CPU, QEMU 7.2 can keep its translation of code that the other
		# CPU is patching. Any static key that flips may then end in "Oops: int3".
		qemu+=(-accel 'tcg,thread=single' -cpu "$quick_cpu" -smp "$cpus")
		options+=$quick_options
	fi
}

# Each cable is a hub that joins an e1000e to a virtio-net card. A card's address ends in its
# number, from which "guest" names it.
qemu_add_cards() {
	local cable models=(e1000e virtio-net-pci) hub=0 end card

	for cable in $cables; do
		for end in 0 1; do
			card=$(cut -d- -f$((end + 1)) <<<"$cable")
			qemu+=(-netdev "hubport,id=$card,hubid=$hub"
				-device "${models[end]},netdev=$card,mac=02:ca:00:00:00:0${card#card},romfile=")
		done
		hub=$((hub + 1))
	done
}

qemu_boot() {
	local qemu=(qemu-system-x86_64 -nodefaults -display none -no-reboot -m "${memory:-2048}")

	options+=' no_timer_check tsc=reliable'
	qemu_add_cpus
	qemu_add_cards
	qemu_share root /
	qemu_share tree "$tree"
	qemu_share kernel "$kernel"
	qemu+=(-kernel "$kernel/vmlinuz" -initrd "$scratch/initramfs" -append "$options"
		-chardev "stdio,id=job,signal=$([ "$interactive" ] && echo off || echo on)"
		-serial "file:$log" -serial chardev:job -serial "file:$scratch/status")
	# The hubs lead nowhere else by design.
	timeout --foreground "$limit" "${qemu[@]}" 2> >(grep -v 'not connected to host network' >&2) || true
}
