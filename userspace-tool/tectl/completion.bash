# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion for tectl. It does not need the bash-completion package.
#
# The words before the cursor are parsed as tectl parses them, and whatever the parser tries once
# they have run out is offered. The functions share the variables of _tectl.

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

_tectl_offer() {
	offers+=("$@")
}

_tectl_files() {
	compopt -o default 2>/dev/null
}

_tectl_namespaces() {
	local GLOBIGNORE=.:.. path

	for path in /var/run/netns/*; do
		[[ -e $path ]] && offers+=("${path##*/}")
	done
}

_tectl_append_bytes() {
	local LC_ALL=C i

	for ((i = 0; i < ${#1}; i++)); do
		printf -v name '%s/x%02x' "$name" "'${1:i:1}"
	done
}

# Unlike the output of ip, this file shows where a name ends, whatever is in it.
_tectl_interfaces() {
	local lines line name i

	if [[ $netns ]]; then
		mapfile -t -s 2 lines < <(PATH=$PATH:/usr/sbin:/sbin \
			command ip netns exec "$netns" cat /proc/net/dev 2>/dev/null)
	else
		mapfile -t -s 2 lines </proc/net/dev
	fi
	for line in "${lines[@]}"; do
		line=${line%%:*} name=''
		for ((i = 0; i < ${#line}; i++)); do
			case ${line:i:1} in
			' ') ;;
			[[:print:]]) name+=${line:i:1} ;;
			*) _tectl_append_bytes "${line:i:1}" ;;
			esac
		done
		[[ $name == lo ]] || offers+=("$name")
	done
}

# The first word of each line that "tectl $1 show" prints.
_tectl_listed() {
	local tool=${words[0]/#\~\//$HOME/} lines

	mapfile -t lines < <(command -- "$tool" ${netns:+-n "$netns"} ${device:+-d "$device"} \
		"$1" show 2>/dev/null)
	offers+=("${lines[@]%% *}")
}

_tectl_devices() {
	device='' _tectl_listed device
}

# The device stands for its bridged ports.
_tectl_ports() {
	_tectl_listed port
	_tectl_listed device
}

_tectl_at() {
	local keyword

	((at == ${#words[@]})) && offers+=("$@")
	for keyword; do
		[[ ${words[at]-} == "$keyword" ]] && return
	done
	return 1
}

_tectl_take() {
	_tectl_at "$@" && word=${words[at++]}
}

# Nothing more is offered.
_tectl_stop() {
	at=$((${#words[@]} + 1))
}

_tectl_choice() {
	_tectl_take "$@" || _tectl_stop
}

# Takes any word. The arguments are a command that offers some.
_tectl_value() {
	((at == ${#words[@]})) && "${@:-:}"
	at=$((at + 1))
}

_tectl_seen() {
	[[ $seen == *" $1 "* ]]
}

# Takes one of the keywords that have not been seen, and what belongs to it.
_tectl_phrase() {
	local keyword fresh=()

	for keyword; do
		_tectl_seen "$keyword" || fresh+=("$keyword")
	done
	_tectl_take "${fresh[@]}" || return
	seen+=" $word "
	case $word in
	algo) _tectl_algorithm ;;
	dev | iif) _tectl_value _tectl_ports ;;
	follow-kernel) _tectl_choice on off ;;
	group) _tectl_value _tectl_listed group ;;
	hash) _tectl_choice l3 l4 ;;
	host-only) _tectl_take on off ;;
	proto) _tectl_choice static kernel tesigd ;;
	role) _tectl_choice routed core bridged ;;
	backup | blackhole | notify | stack | --dry-run) ;;
	*) _tectl_value ;;
	esac
	return 0
}

_tectl_phrases() {
	local seen=''

	while _tectl_phrase "$@"; do :; done
}

_tectl_algorithm() {
	_tectl_take hash-threshold modulo hrw resilient round-robin random replicate adaptive lcm \
		spill || { _tectl_stop && return; }
	case $word in
	adaptive) _tectl_phrases gap ;;
	lcm) _tectl_phrases congestion mean alpha interval ;;
	spill) _tectl_phrases limit block ;;
	esac
}

_tectl_push() {
	local seen=''

	_tectl_value
	_tectl_take clear gpt && [[ $word == gpt ]] || return 0
	_tectl_phrase src dst && _tectl_phrase src dst && return
	_tectl_stop
}

# $1 is "group" if it may be one, else empty. The rest may come beside its path.
_tectl_hop() {
	local seen='' operations='' inner=$1

	while :; do
		if _tectl_seen group; then
			_tectl_phrase "${@:2}" && continue
		elif _tectl_take push swap pop decap; then
			operations=1 inner=''
			case $word in
			push) _tectl_push ;;
			swap) _tectl_value ;;
			esac
			continue
		else
			{ _tectl_seen via || _tectl_seen dev; } && inner=''
			_tectl_phrase via dev ${inner:+"$inner"} "${@:2}" && continue
		fi
		break
	done
	_tectl_seen group || _tectl_seen dev || { [[ $operations ]] && ! _tectl_seen via; } ||
		_tectl_stop
}

# Fails if none begin here.
_tectl_hops() {
	local seen='' members=''

	_tectl_at via dev push swap pop decap && _tectl_hop '' && return
	while :; do
		_tectl_phrase algo hash && continue
		_tectl_take nexthop || break
		_tectl_hop group weight rate backup
		members=1
	done
	[[ $members ]] || { [[ $seen ]] && _tectl_stop; }
}

# $1 lists the targets other than next hops. The rest may come before or after the target.
_tectl_entry() {
	local seen='' targets

	IFS=' ' read -ra targets <<<"$1"
	shift
	while _tectl_phrase proto "$@"; do :; done
	_tectl_phrase "${targets[@]}" || _tectl_hops || return
	while _tectl_phrase proto "$@"; do :; done
}

_tectl_verb() {
	_tectl_take "$@" help && return
	# These are taken, but would only get in the way of "del" and "show" if they were offered.
	case " $* :${words[at]-}" in
	*' del '*:delete) word=del ;;
	*' show '*:list) word=show ;;
	*) word='' ;;
	esac
	at=$((at + 1))
}

_tectl_device() {
	_tectl_verb add set del use show
	case $word in
	add) _tectl_value ;&
	set)
		_tectl_phrases hash-seed lock-time ageing-time hello-time max-stations \
			follow-kernel algo hash
		;;
	del | use | show) _tectl_value _tectl_devices ;;
	esac
}

_tectl_port() {
	_tectl_verb add set del show
	case $word in
	add) _tectl_value _tectl_interfaces && _tectl_phrases role rate host-only ;;
	set) _tectl_value _tectl_listed port && _tectl_phrases role rate host-only ;;
	del) _tectl_value _tectl_listed port ;;
	esac
}

_tectl_group() {
	_tectl_verb add replace del show report
	case $word in
	add) _tectl_value && _tectl_entry '' ;;
	replace) _tectl_value _tectl_listed group && _tectl_entry '' ;;
	del | show) _tectl_value _tectl_listed group ;;
	report)
		[[ ${words[at]-} == nexthop ]] && at=$((at + 1))
		_tectl_hop group
		_tectl_phrases load lifetime
		;;
	esac
}

# Neither routes nor labels are listed, as there may be millions.
_tectl_route() {
	_tectl_verb add replace del show flush
	case $word in
	add | replace)
		_tectl_value _tectl_offer default
		_tectl_entry 'group blackhole notify stack' from iif dscp metric
		;;
	del) _tectl_value _tectl_offer default && _tectl_phrases from iif dscp metric ;;
	show | flush) _tectl_phrases proto ;;
	esac
}

_tectl_label() {
	_tectl_verb add replace del show flush
	case $word in
	add | replace) _tectl_value && _tectl_entry 'group blackhole notify' ;;
	show | flush) _tectl_phrases proto ;;
	esac
}

_tectl_trace() {
	local seen=''

	while :; do
		if _tectl_take label; then
			_tectl_push
		elif ! _tectl_seen proto && _tectl_take proto; then
			seen+=' proto '
			_tectl_value _tectl_offer icmp tcp udp gre esp icmpv6 sctp
		else
			_tectl_phrase iif src dst sport dport dscp hop-limit length || break
		fi
	done
}

_tectl_config() {
	local seen=''

	_tectl_verb save apply
	case $word in
	save) _tectl_phrases proto ;;
	apply)
		# Readline lists files only if there is no other offer.
		[[ $at != "${#words[@]}" || $current == -* ]] && _tectl_phrase --dry-run
		_tectl_value _tectl_files
		while _tectl_phrase proto --dry-run; do :; done
		;;
	esac
}

# As for getopt_long_only(), a long option may be cut short and may have one dash.
_tectl_options() {
	local option name letter value

	while [[ ${words[at]-} == -?* ]]; do
		option=${words[at++]} letter='' value=()
		[[ $option == -- ]] && return
		name=${option%%=*} name=${name#-} name=${name#-}
		if [[ netns == "$name"* || device == "$name"* || batch == "$name"* ]]; then
			letter=${name:0:1}
			[[ $option == *=* ]] && value=("${option#*=}")
		elif [[ dry-run != "$name"* && $option =~ ^-[jps]*([ndb])(.*) ]]; then
			letter=${BASH_REMATCH[1]}
			[[ ${BASH_REMATCH[2]} ]] && value=("${BASH_REMATCH[2]}")
		fi
		if [[ $letter && ${#value[@]} == 0 ]]; then
			value=("${words[at]-}")
			case $letter in
			n) _tectl_value _tectl_namespaces ;;
			d) _tectl_value _tectl_devices ;;
			b) _tectl_value _tectl_files ;;
			esac
		fi
		case $letter in
		n) netns=${value[0]} ;;
		d) device=${value[0]} ;;
		b) batch=1 ;;
		esac
	done
	case $current in
	--*) _tectl_at --json --pretty --statistics --netns --device --batch --help --version ;;
	-*) _tectl_at -j -p -s -n -d -b -h -V ;;
	esac
}

_tectl_command() {
	_tectl_take device port group route label station stats monitor trace config lsp ted \
		neighbour help || return
	case $word in
	device | port | group | route | label | trace | config) "_tectl_$word" ;;
	station) _tectl_verb show flush ;;
	lsp) _tectl_verb show transit ;;
	ted | neighbour) _tectl_verb show ;;
	stats)
		_tectl_take --watch --prometheus && [[ $word == --watch ]] &&
			_tectl_phrases interval count
		;;
	esac
}

_tectl() {
	local words=() current='' quote='' kept=0 redirected=''
	local at=1 word='' offers=() offer netns='' device='' batch=''

	COMPREPLY=()
	_tectl_split
	if [[ $redirected ]]; then
		_tectl_files
		return 0
	fi
	if [[ $current =~ ^--?(netns|device|batch)= ]] && ((kept >= ${#BASH_REMATCH[0]})); then
		words+=("${current%%=*}")
		current=${current#*=} kept=$((kept - ${#BASH_REMATCH[0]}))
	fi
	_tectl_options
	[[ $batch ]] || _tectl_command
	for offer in "${offers[@]}"; do
		[[ $offer == "$current"* ]] && _tectl_reply "${offer:kept}"
	done
	return 0
}

complete -F _tectl tectl
