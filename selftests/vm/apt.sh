# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Downloads packages and unpacks them, without installing them. They come from the host's own
# sources, or after use_debian from a release of Debian, whatever the host is.
# shellcheck source=selftests/vm/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

apt_options=()

# The suite of Debian whose kernel has the name $1.
suite_of() {
	case $1 in
	6.1) echo bookworm ;;
	6.12) echo trixie ;;
	latest) echo trixie-backports ;;
	*) die "Debian's kernels are 6.1, 6.12 and latest, not '$1'" ;;
	esac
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

update_lists() {
	if [ ${#apt_options[@]} = 0 ]; then
		as_root flock /var/lib/apt apt-get -qq update
	else
		flock "${apt_options[1]%/*}/lock" apt-get "${apt_options[@]}" -qq update
	fi >&2 || echo "${0##*/}: going on with the old package lists" >&2
}

# The address of the host's source that has the label $1.
host_source() {
	# shellcheck disable=SC2016
	apt-get indextargets --format '$(REPO_URI)' "Label: $1" | sed -n 1p
}

# A host that is not Debian gets the mirror that debootstrap would use.
debian_mirror() {
	local mirror=${DEBIAN_MIRROR:-$(host_source Debian)}

	if [ -z "$mirror" ]; then
		"$TE_VM/install-packages" mirror >&2 || return
		mirror=$(sed -n 's/^DEF_MIRROR="\(.*\)"$/\1/p' "$(command -v debootstrap)")
	fi
	[ "$mirror" ] || die "no mirror of Debian is known; name one with DEBIAN_MIRROR=URL"
	echo "$mirror"
}

# From here on, apt sees the release of the suite $1 and no installed package. Its sources and lists
# are in the cache. $2 is an architecture to have beside amd64.
use_debian() {
	local release=${1%-backports} architectures=amd64${2:+,$2} mirror security options dir

	[ "$(uname -m)" = x86_64 ] || die "the kernels for the tests need an amd64 host"
	"$TE_VM/install-packages" unpack >&2 && mirror=$(debian_mirror) || exit
	security=$(host_source Debian-Security)
	dir=$TE_CACHE/apt/$release${2:+-$2}
	options="[arch=$architectures target=Packages signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]"
	mkdir -p "$dir"/{lists,cache/archives}/partial "$dir/empty"
	(
		flock 9
		{
			echo "deb $options $mirror $release main"
			[ -z "$security" ] || echo "deb $options $security $release-security main"
			[ "$release" = bookworm ] || echo "deb $options $mirror $release-backports main"
		} >"$dir/new" && mv "$dir/new" "$dir/sources.list"
		cat >"$dir/new" <<-EOF && mv "$dir/new" "$dir/apt.conf"
			Dir::Etc { SourceList "$dir/sources.list"; SourceParts "$dir/empty"; };
			Dir::Etc { Preferences "$dir/empty/none"; PreferencesParts "$dir/empty"; };
			Dir::State { Lists "$dir/lists"; status "/dev/null"; extended_states "$dir/states"; };
			Dir::Cache "$dir/cache";
			Dir::Cache::pkgcache "pkgcache.bin";
			APT::Sandbox::User "$(id -un)";
			APT::Architectures { "amd64"; "${2:-amd64}"; };
			#clear APT::Default-Release;
			#clear APT::Update;
		EOF
	) 9>"$dir/lock" || exit
	apt_options=(-c "$dir/apt.conf")
	update_lists
}

# The packages that the rest of the arguments need, however indirectly, whose names match $1.
# apt puts brackets around one that a package of another architecture provides.
dependencies() {
	apt-cache "${apt_options[@]}" depends --recurse --important "${@:2}" |
		sed -E 's/<(.*):.*>/\1/' |
		awk -v name="$1" '$1 == "Depends:" && $2 ~ name && !seen[$2]++ { print $2 }' | grep .
}

# The packages that installing these would add.
additions() {
	apt-get "${apt_options[@]}" -s install --no-install-recommends "$@" |
		awk '$1 == "Inst" { print $2 }' | grep .
}

# Puts the files of packages in the folder $1.
download() {
	mkdir -p "$1"
	(cd "$1" && apt-get "${apt_options[@]}" -qq -o APT::Sandbox::User="$(id -un)" download "${@:2}") >&2
}

# Unpacks packages into the folder $1, but for the paths that match the array "unwanted".
unwanted=(./usr/share/{doc,locale,man})
unpack() {
	local into=$1 deb top
	shift

	# Packages older than the merging of /usr have these as folders.
	for top in bin lib lib64 sbin; do
		mkdir -p "$into/usr/$top" && ln -sfT "usr/$top" "$into/$top" || return
	done
	download "$into/debs" "$@" || return
	for deb in "$into"/debs/*.deb; do
		dpkg-deb --fsys-tarfile "$deb" |
			tar -xC "$into" --keep-directory-symlink "${unwanted[@]/#/--exclude=}" || return
	done
	rm -r "$into/debs"
}

# Unpacks the host's packages into the folder $1, with those of their libraries that it lacks.
unpack_with_libraries() {
	local libraries

	update_lists
	mapfile -t libraries < <(additions "${@:2}" | grep ^lib | grep -vxF "$(printf '%s\n' "${@:2}")")
	unpack "$@" "${libraries[@]}"
}
