-- SPDX-License-Identifier: GPL-2.0
-- Dissects what uapi/teplane_wire.h defines. Documentation/wireshark.md lists the fields.

local function malformed(name, text)
	return ProtoExpert.new(name, text, expert.group.MALFORMED, expert.severity.ERROR)
end

local function all(extractor)
	return { extractor() }
end

-- Lua 5.2 has no bit operators, and Wireshark's library for them has changed with its versions.
local function bits(number, shift, count)
	return math.floor(number / 2 ^ shift) % math.floor(2 ^ count)
end

-- Labels --

local HOP_BY_HOP, IPIP, IPV6, ICMPV6 = 0, 4, 41, 58
local IPV6_SIZE, STACK_OPTION, PADN, MAX_DOMAIN_WORDS, ONWARD = 40, 0x3e, 0x01020000, 3, 1
local CARRIED = { [IPIP] = "IPv4", [IPV6] = "IPv6" }
-- By the option's length, how many words it has room for.
local ROOM_ALONE = { [4] = 1, [8] = 2, [12] = 3, [16] = 4 }
local ROOM_SHARED = { [6] = 1, [14] = 3, [22] = 5 }

local labels = Proto("teplane", "teplane labels")
local label_fields = {
	label = ProtoField.uint24("teplane.label", "Top label", base.DEC, nil, 0x0fffff),
	word = ProtoField.uint32("teplane.word", "Word", base.HEX),
	saved = ProtoField.uint32("teplane.saved", "Saved label", base.DEC, nil, 0xfffff000),
	sender = ProtoField.uint32("teplane.sender", "Sender's label", base.HEX, nil, 0xfffff000),
	s = ProtoField.bool("teplane.s", "S", 32, { "The sender's", "The domain's" }, 1),
	onward = ProtoField.none("teplane.onward", "An error that travels onward"),
	padding = ProtoField.bytes("teplane.padding", "Padding"),
	options = ProtoField.bytes("teplane.options", "Sender's options"),
	gpt = ProtoField.uint8("teplane.gpt", "Tunnel for", base.DEC, CARRIED),
}
local bad_stack = malformed("teplane.bad_stack", "Bad label stack")
local short_stack = ProtoExpert.new("teplane.truncated", "The label stack is cut short",
	expert.group.MALFORMED, expert.severity.WARN)
labels.fields = label_fields
labels.experts = { bad_stack, short_stack }

local next_headers = Field.new("ipv6.nxt")

-- Ranges for the parts of the hop-by-hop header that begins `rest`, or else what is wrong with it.
local function split_stack(rest, payload_length)
	if rest:len() < 4 then
		return { truncated = true }
	end
	local header_size, length = 8 * (rest:range(1, 1):uint() + 1), rest:range(3, 1):uint()
	local size = 8 * math.ceil((length + 2) / 8)
	local shared = header_size > size
	local count = (shared and ROOM_SHARED or ROOM_ALONE)[length]

	if not count or size > header_size then
		return { fault = "the option's length does not suit its header" }
	elseif header_size > payload_length then
		return { fault = "the header is longer than the payload" }
	end
	local span = shared and size + 2 or size
	if rest:len() < span then
		return { truncated = true }
	end
	if shared and count > 1 and rest:range(4 * count, 4):uint() == 0 then
		count = count - 1
	end

	local stack = { next = rest:range(0, 1), size = header_size, shared = shared, words = {} }
	for i = 1, count do
		stack.words[i] = rest:range(4 * i, 4)
	end
	if span > 4 + 4 * count then
		stack.padding = rest:range(4 + 4 * count, span - 4 - 4 * count)
	end
	if shared and rest:len() > span then
		stack.options = rest:range(span, math.min(header_size, rest:len()) - span)
	end
	return stack
end

-- The rules of te_stack_read().
local function fault_in(stack)
	local first, next_header = stack.words[1]:uint(), stack.next:uint()

	if stack.padding and stack.padding:uint64():tonumber() ~= (stack.shared and 0 or PADN) then
		return "the padding is wrong"
	end
	for i, range in ipairs(stack.words) do
		local word = range:uint()

		if word == 0 then
			return "a word is 0"
		elseif bits(word, 1, 11) ~= 0 then
			return "a reserved bit is set"
		elseif i > 1 and bits(word, 0, 1) == 1 then
			return "S is set on a word that is not the first"
		end
	end
	if #stack.words - bits(first, 0, 1) > MAX_DOMAIN_WORDS then
		return "it has too many words"
	elseif next_header == HOP_BY_HOP and not stack.shared then
		return "a second hop-by-hop header follows"
	elseif first == ONWARD and (next_header ~= ICMPV6 or stack.shared) then
		return "the onward word is not on an ICMPv6 message"
	end
end

-- `packet` is what the capture has from an IPv6 header on.
local function read_header(packet)
	local header = { packet = packet, top = packet:range(1, 3), next = packet:range(6, 1),
		size = IPV6_SIZE }

	header.label = bits(header.top:uint(), 0, 20)
	if header.next:uint() ~= HOP_BY_HOP or packet:len() < IPV6_SIZE + 3 or
		packet:range(IPV6_SIZE + 2, 1):uint() ~= STACK_OPTION then
		return header
	end
	local stack = split_stack(packet:range(IPV6_SIZE), packet:range(4, 2):uint())
	header.stack = stack
	if stack.words then
		stack.fault = fault_in(stack)
		header.next, header.size = stack.next, IPV6_SIZE + stack.size
	end
	return header
end

local function is_tunnel(header)
	return header.label ~= 0 and CARRIED[header.next:uint()] ~= nil and
		not (header.stack and header.stack.shared)
end

local function name_of_word(word)
	if word == ONWARD then
		return "onward"
	end
	return string.format(bits(word, 0, 1) == 1 and "sender 0x%05x" or "%d", bits(word, 12, 20))
end

local function show_stack(tree, stack)
	for _, range in ipairs(stack.words or {}) do
		local word = range:uint()
		local item = tree:add(label_fields.word, range):append_text(" (" .. name_of_word(word) .. ")")

		if word == ONWARD then
			item:add(label_fields.onward, range)
		else
			item:add(bits(word, 0, 1) == 1 and label_fields.sender or label_fields.saved, range)
		end
		item:add(label_fields.s, range)
	end
	for _, part in ipairs({ "padding", "options" }) do
		if stack[part] then
			tree:add(label_fields[part], stack[part])
		end
	end
	if stack.truncated then
		tree:add_proto_expert_info(short_stack)
	elseif stack.fault then
		tree:add_proto_expert_info(bad_stack, "Bad label stack: " .. stack.fault)
	end
end

-- Returns its summary, which has the newest label first.
local function show_header(root, header)
	local tree = root:add(labels, header.packet:range(0, math.min(header.size, header.packet:len())))
	local words, names = header.stack and header.stack.words or {}, {}

	if header.label ~= 0 then
		tree:add(label_fields.label, header.top)
		names[1] = tostring(header.label)
	end
	if header.stack then
		show_stack(tree, header.stack)
	end
	for i = #words, 1, -1 do
		names[#names + 1] = name_of_word(words[i]:uint())
	end
	if is_tunnel(header) then
		tree:add(label_fields.gpt, header.next)
		names[#names + 1] = "gpt"
	end
	local summary = table.concat(names, ", ")
	if summary ~= "" then
		tree:append_text(": " .. summary)
	end
	return summary
end

-- Only a packet inside a tunnel has a stack under label 0, and that is its sender's word alone.
local function check_unlabelled(header, outermost)
	local stack = header.stack

	if header.label == 0 and stack and stack.words and not stack.fault and
		(outermost or #stack.words > 1 or bits(stack.words[1]:uint(), 0, 1) == 0) then
		stack.fault = "it is under label 0"
	end
end

-- Wireshark 4.0 has no table for IPv6 options, so this runs last and visits each IPv6 header.
function labels.dissector(_, pinfo, root)
	local summaries, inner_at, own = {}, nil, true

	for i, field in ipairs(all(next_headers)) do
		local source, at = field.source, field.offset - 6

		if source:len() >= at + IPV6_SIZE then
			local header = read_header(source(at))
			local inner = at == inner_at

			-- The labels of a packet that an error quotes stay out of the Info column.
			own = own and (i == 1 or inner)
			check_unlabelled(header, i == 1)
			if header.stack or is_tunnel(header) or (inner and header.label ~= 0) then
				local summary = show_header(root, header)

				if own and summary ~= "" then
					summaries[#summaries + 1] = summary
				end
			end
			inner_at = is_tunnel(header) and at + header.size
		end
	end
	if #summaries > 0 then
		pinfo.cols.info:append(" [labels " .. table.concat(summaries, ", ") .. "]")
	end
end

register_postdissector(labels)

-- ARP-Path's control frames --

local CONTROL_TYPE, CONTROL_GROUP, CONTROL_VERSION, CONTROL_SIZE = 0x88b5, "037465706C6E", 1, 44
local REQUEST, REPLY, HELLO, CHECK, FORGET = 1, 2, 3, 4, 5
local OPERATIONS = { [REQUEST] = "Path Request", [REPLY] = "Path Reply", [HELLO] = "Hello",
	[CHECK] = "Path Check", [FORGET] = "Forget" }
local MIN_HELLO_TIME, MAX_HELLO_TIME = 10, 3600000

local control = Proto("arppath", "teplane ARP-Path control")
-- A field, its offset and size, and the operations that use it, unless all do.
local LAYOUT = {
	{ ProtoField.uint16("arppath.op", "Operation", base.DEC, OPERATIONS), 0, 2 },
	{ ProtoField.ether("arppath.source", "Source station"), 2, 6,
		{ [REQUEST] = true, [REPLY] = true, [HELLO] = true } },
	{ ProtoField.ether("arppath.destination", "Destination station"), 8, 6 },
	{ ProtoField.uint8("arppath.version", "Version"), 14, 1 },
	{ ProtoField.bool("arppath.service", "Tag", 16, { "802.1ad", "802.1Q or none" }, 0x1000), 16, 2 },
	{ ProtoField.uint16("arppath.vlan", "VLAN", base.DEC, nil, 0x0fff), 16, 2 },
	{ ProtoField.ether("arppath.origin", "Origin"), 18, 6 },
	{ ProtoField.uint32("arppath.sequence", "Sequence number"), 24, 4 },
	{ ProtoField.uint8("arppath.hops", "Hop count"), 28, 1 },
	{ ProtoField.uint32("arppath.port", "Port"), 32, 4, { [HELLO] = true, [CHECK] = true } },
	{ ProtoField.uint32("arppath.interval", "Interval (ms)"), 36, 4, { [HELLO] = true } },
	{ ProtoField.uint32("arppath.echo", "Echo"), 40, 4, { [HELLO] = true } },
}
local control_fields = {}
for i, row in ipairs(LAYOUT) do
	control_fields[i] = row[1]
end
local bad_control = malformed("arppath.bad_control", "Bad control frame")
local short_control = malformed("arppath.truncated", "The control frame is cut short")
control.fields = control_fields
control.experts = { bad_control, short_control }

local destinations = Field.new("eth.dst")

local function is_unicast(address)
	return bits(address:range(0, 1):uint(), 0, 1) == 0 and address:uint64():tonumber() ~= 0
end

local function station_of(tvb, op)
	return tvb(op == REPLY and 2 or 8, 6)
end

-- The rules of te_control_receive() and te_hello_receive().
local function fault_in_control(tvb, op)
	local interval = tvb(36, 4):uint()

	if tvb(14, 1):uint() ~= CONTROL_VERSION then
		return "the version is unknown"
	elseif not OPERATIONS[op] then
		return "the operation is unknown"
	elseif tvb(28, 1):uint() == 0 then
		return "the hop count is 0"
	elseif op == HELLO then
		if interval < MIN_HELLO_TIME or interval > MAX_HELLO_TIME then
			return "the interval is out of range"
		elseif not is_unicast(tvb(18, 6)) then
			return "the origin is not a unicast address"
		end
	elseif not is_unicast(station_of(tvb, op)) then
		return "the station is not a unicast address"
	elseif bits(tvb(16, 2):uint(), 13, 3) ~= 0 then
		return "a reserved bit of the VLAN is set"
	end
end

local function describe_control(tvb, op)
	local function address(range)
		return range:bytes():tohex(true, ":")
	end
	local station, vlan = station_of(tvb, op), bits(tvb(16, 2):uint(), 0, 12)

	if op == HELLO then
		return string.format("Hello from %s, who hears %s", address(tvb(18, 6)),
			is_unicast(station) and address(station) or "nobody")
	end
	return string.format("%s for %s%s", OPERATIONS[op], address(station),
		vlan == 0 and "" or " in VLAN " .. vlan)
end

function control.dissector(tvb, pinfo, root)
	-- Other experiments share the EtherType. A capture on "any" has no address to tell them by.
	local destination = table.remove(all(destinations))
	if destination and destination.range:bytes():tohex() ~= CONTROL_GROUP then
		return 0
	end
	local size = math.min(tvb:len(), CONTROL_SIZE)
	local tree = root:add(control, tvb(0, size))
	local op = size >= 2 and tvb(0, 2):uint()

	for _, row in ipairs(LAYOUT) do
		local field, offset, length, users = row[1], row[2], row[3], row[4]

		if offset + length <= size and (not users or users[op]) then
			tree:add(field, tvb(offset, length))
		end
	end
	pinfo.cols.protocol = "ARP-Path"
	if size < CONTROL_SIZE then
		tree:add_proto_expert_info(short_control)
		pinfo.cols.info = "Control frame, cut short"
		return tvb:len()
	end
	local fault = fault_in_control(tvb, op)
	local summary = fault and "Bad control frame: " .. fault or describe_control(tvb, op)
	if fault then
		tree:add_proto_expert_info(bad_control, summary)
	end
	tree:append_text(": " .. summary)
	pinfo.cols.info = summary
	return tvb:len()
end

DissectorTable.get("ethertype"):add(CONTROL_TYPE, control)

-- Swept frames --

local MARK_PREFIX = 0x0774

local swept = Proto("arppath_swept", "teplane ARP-Path swept frame")
local request_number = ProtoField.uint32("arppath_swept.sequence", "Request's sequence number")
swept.fields = { request_number }

function swept.dissector(_, pinfo, root)
	for _, destination in ipairs(all(destinations)) do
		local address = destination.range

		if address:range(0, 2):uint() == MARK_PREFIX then
			root:add(swept, address):add(request_number, address:range(2, 4))
			pinfo.cols.info:append(" [swept]")
		end
	end
end

register_postdissector(swept)
